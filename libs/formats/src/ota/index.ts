export { OTA_KEYS, OTA_TEMPOS, type OtaDocument } from './document.js';
export { otaFormat } from './format.js';
export { tuneToOta } from './from-tune.js';
