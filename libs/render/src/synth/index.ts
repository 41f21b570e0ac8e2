export type { StereoBlock, Substitution, SynthesizerOptions } from './options.js';
export { Synthesizer } from './synthesizer.js';
export * from './voice-engine.js';
