export type { StereoBlock, Substitution, SynthesizerOptions } from '../engine/options.js';
export { Synthesizer } from './synthesizer.js';
export * from '../engine/voice-engine.js';
