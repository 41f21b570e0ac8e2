export * from './byte-reader.js';
export * from './byte-writer.js';
export * from './errors.js';
export * from './format.js';
export * from './limits.js';
export * from './read-as.js';
export * from '../reports/reports.js';
export * from './side-files.js';
