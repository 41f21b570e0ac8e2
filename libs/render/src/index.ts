export * from './preview/codes.js';
export * from './preview/options.js';
export type * from './preview/result.js';
export { LFO_RATES, tremoloDepth, vibratoDepth, vibratoStep } from './chip/lfo.js';
export type { EnvelopeShape } from './chip/envelope.js';
export * from './chip/single-note.js';
export { YamahaChip } from './chip/yamaha-chip.js';
export * from './synth/index.js';
export * from './waves/index.js';
