export * from './core/index.js';
export * from './song/index.js';
export * from './text/index.js';
export * from './soundfont/index.js';
export * from './inspect.js';
export * from './parse.js';
export * from './registry.js';
