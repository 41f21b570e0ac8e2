export { WAVE_ERRORS } from './codes.js';
export { type CachedBank, decodeWave, type PcmWave, type WaveCache } from './decode.js';
export * from './edited-clips.js';
