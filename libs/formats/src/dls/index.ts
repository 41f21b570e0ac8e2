export { DLS_MODULATORS } from './articulation.js';
export * from './codes.js';
export { type DlsDocument, DRUM_BANK_MSB, MELODIC_BANK_MSB } from './document.js';
export { dlsFormat } from './format.js';
export { bankToDls, type DlsOptions } from './from-bank.js';
export { type DlsOutline, outlineDls } from './outline.js';
export { dlsToBank } from './to-bank.js';
