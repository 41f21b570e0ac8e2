export * from './clip-song.js';
export * from './packet-table.js';
export * from './recording-format.js';
export * from './iff-chunks.js';
export { misnamingOf } from './misnamed.js';
