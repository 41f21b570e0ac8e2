export { encodingNamed } from './codecs.js';
export { detectEncoding } from './detect.js';
export * from './text.js';
export { byteOrderMark } from './unicode.js';
