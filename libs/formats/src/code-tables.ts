// Written by `npm run docs:codes`.
export * from './dls/codes.js';
export * from './imelody/codes.js';
export * from './jts/codes.js';
export * from './recording/codes.js';
export * from './riff/codes.js';
export * from './rmid/codes.js';
export * from './rtttl/codes.js';
export * from './smaf-graphics/codes.js';
export * from './smaf/codes.js';
export * from './smf/codes.js';
export * from './song/codes.js';
export * from './soundfont/codes.js';
export * from './syx/codes.js';
export * from './tune/codes.js';
export * from './wav/codes.js';
export * from './xmf/codes.js';
