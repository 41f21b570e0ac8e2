export { decodeExclusive, encodeExclusive, type Exclusive } from './exclusive/exclusive.js';
export {
  Controller as MidiController,
  decodeShortMessage,
  encodeShortMessage,
  type ShortMessage,
  Status as MidiStatus,
} from './messages.js';
export { MidiStreamParser, parseMidiStream, type StreamMessage, writeMidiStream } from './stream.js';
export { SYX_DIAGNOSTICS } from './codes.js';
export { packSampleWords, unpackSampleWords } from './exclusive/dumps.js';
export { type SyxDocument, syxFormat } from './syx.js';
