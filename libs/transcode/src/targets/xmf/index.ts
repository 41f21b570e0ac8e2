export { mxmfTarget } from './mxmf.js';
export { rmidTarget } from './rmid.js';
export { xmfTarget, xmfTypeTarget } from './xmf.js';
