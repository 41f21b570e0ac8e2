export { decodeXfCue, encodeXfCue, type XfCue } from './cues.js';
export { decodeXfHeader, encodeXfHeader, type XfHeader } from './information.js';
export type { XfLanguage } from './languages.js';
export { decodeXfMessage, encodeXfMessage, type XfMessage } from './style.js';
