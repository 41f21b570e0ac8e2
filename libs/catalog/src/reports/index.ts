export * from './download-counter.js';
export * from './download-reports.js';
export * from './report-schemas.js';
