export type { RiffChunk, RiffFile, RiffList, RiffNode } from './chunks.js';
export * from './codes.js';
export { int16Samples } from './samples.js';
