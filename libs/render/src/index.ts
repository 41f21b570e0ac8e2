export * from './preview/codes.js';
export * from './preview/options.js';
export type * from './preview/result.js';
