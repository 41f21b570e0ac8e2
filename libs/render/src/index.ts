// A song as a finished audio file, or as samples.
export { checkRenderOptions, editsAmong } from './preview/check-options.js';
export * from './preview/edit.js';
export type * from './preview/edit-options.js';
export * from './preview/listening.js';
export { isRecording } from './preview/sounds.js';
export * from './preview/codes.js';
export { AUDIO_FORMATS, AUDIO_MEDIA_TYPES, type AudioFormat } from '#media';
export * from './preview/options.js';
export * from './preview/render.js';
export type * from './preview/result.js';
export type { AudioTags } from './encoders/tags.js';
export type { Waveform } from './mastering/waveform.js';

// The synthesizer underneath, for those who want its blocks as they come.
export { type StereoBlock, Synthesizer, type SynthesizerOptions } from './synth/index.js';
export * from './synth/bank-note.js';
export * from './engine/voice-engine.js';
export * from './waves/index.js';
export { resampleSignal } from './signal/rate-converter.js';
export * from './signal/decibels.js';
export * from './signal/samples.js';

// Yamaha's chips.
export * from './chip-laws/envelope.js';
export { CHIP_SAMPLE_RATE, frequencyOf } from './chip-laws/key-scaling.js';
export { filterSettledSeconds } from './chip-laws/filter.js';
export { LFO_RATES, tremoloDepth, vibratoDepth, vibratoStep } from './chip-laws/lfo.js';
export * from './chip/single-note.js';
export { BANK_BALANCE } from './chip/substitutes.js';
export { YamahaChip } from './chip/yamaha-chip.js';
export { withChipStandIns } from './stand-ins/stand-ins.js';
export { STEPS_ABOVE_BANK } from './fm-bank/patch.js';
export { fmDrumVoice, fmProgramVoice, withFmBank } from './fm-bank/voices.js';

// What a target needs to make a recording of its own.
export { ENCODERS, encodeSignals, type OpenEncoder, TELEPHONE_ENCODERS } from './encoders/encoder.js';
export { type Labelling, LARGEST_INHERITED_ARTWORK, tagsOf } from './encoders/tags.js';
export { butterworth } from './mastering/filters.js';
export * from './mastering/master-signals.js';
export * from './preview/quality.js';
export { soundSpanOf } from './preview/sounds.js';
export { LONGEST_LOOP_REST_MS } from './preview/plan.js';
