export * from './codes.js';
export * from './import-options.js';
export * from './manifest-fields.js';
