export { mixedToMono, waveChannel } from './channels.js';
export * from './codes.js';
export type { WaveCoding } from './encode.js';
export { type WavDocument, waveToWav, wavFormat } from './format.js';
