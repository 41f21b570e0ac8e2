export { decodeExclusive, encodeExclusive, type Exclusive } from './exclusive/exclusive.js';
export { decodeShortMessage, encodeShortMessage, type ShortMessage, Status as MidiStatus } from './messages.js';
export { MidiStreamParser, parseMidiStream, type StreamMessage, writeMidiStream } from './stream.js';
export { packSampleWords, unpackSampleWords } from './exclusive/dumps.js';
