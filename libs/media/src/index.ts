export * from './artwork-formats.js';
export * from './audio-formats.js';
export * from './deliverables.js';
export type * from './file-type.js';
export * from './formats.js';
export * from './mpeg-audio.js';
export * from './ranges.js';
export * from './targets.js';
