export { RTTTL_DIAGNOSTICS } from './codes.js';
export type { RtttlDocument, RtttlItem } from './document.js';
export { rtttlFormat } from './format.js';
export { readsAsTempo, RTTTL_NAME_LENGTH, rtttlNameFor, tuneToRtttl } from './from-tune.js';
