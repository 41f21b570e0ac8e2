// Written by `npm run docs:codes`.
export * from './baking/codes.js';
export * from './fitting/codes.js';
export * from './targets/melody/codes.js';
export * from './targets/midi/codes.js';
export * from './targets/smaf/codes.js';
export * from './targets/xmf/codes.js';
export * from './voices/codes.js';
