export { mixedToMono, waveChannel } from './channels.js';
export * from './codes.js';
export { toInt16 } from './sample-codings.js';
export { fitsEightBits, type WaveCoding } from './encode.js';
export { type WavDocument, waveToWav, wavFormat, wavHeader } from './format.js';
