export { encodingNamed } from './codecs.js';
export { detectEncoding, type EncodingGuess, guessEncoding, reportDoubt } from './detect.js';
export * from './text.js';
export { byteOrderMark } from './unicode.js';
