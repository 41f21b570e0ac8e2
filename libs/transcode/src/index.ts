export * from './errors.js';
export * from './target-names.js';
export type { Finding } from './target.js';
