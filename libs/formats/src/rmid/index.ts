export { RMID_DIAGNOSTICS } from './codes.js';
export { createRmid, type RmidDocument } from './document.js';
export { rmidFormat } from './format.js';
