export * from './codes.js';
export * from './export-schemas.js';
export * from './exports.js';
