// Written by `npm run docs:codes`.
export * from './reports/baking-codes.js';
export * from './reports/fitting-codes.js';
export * from './reports/melody-codes.js';
export * from './reports/mfi-codes.js';
export * from './reports/midi-codes.js';
export * from './reports/recording-codes.js';
export * from './reports/smaf-codes.js';
export * from './reports/voices-codes.js';
export * from './reports/xmf-codes.js';
