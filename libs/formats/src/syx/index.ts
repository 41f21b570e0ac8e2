export { SYX_DIAGNOSTICS } from './codes.js';
export { type SyxDocument, syxFormat } from './format.js';
