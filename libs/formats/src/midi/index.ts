export { decodeExclusive, encodeExclusive, type Exclusive } from './exclusive/exclusive.js';
export {
  Controller as MidiController,
  decodeShortMessage,
  encodeShortMessage,
  type ShortMessage,
  Status as MidiStatus,
} from './messages.js';
export { MidiStreamParser, parseMidiStream, type StreamMessage, writeMidiStream } from './stream.js';
