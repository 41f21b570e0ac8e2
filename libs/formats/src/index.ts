export * from './core/index.js';
export * from './song/index.js';
