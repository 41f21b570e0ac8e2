// Internals that were released, and so stay. TypeScript heeds the tag on a name, and not on a whole statement.
export { /** @deprecated */ LFO_RATES, /** @deprecated */ tremoloDepth } from './index.js';
export { /** @deprecated */ vibratoDepth, /** @deprecated */ vibratoStep } from './index.js';
export { /** @deprecated */ chipOscillatorsOf, /** @deprecated */ renderChipNote } from './index.js';
export { /** @deprecated */ CHIP_SAMPLE_RATE, /** @deprecated */ BANK_BALANCE } from './index.js';
export { /** @deprecated */ YamahaChip, /** @deprecated */ fmDrumVoice } from './index.js';
export { /** @deprecated */ fmProgramVoice, /** @deprecated */ resampleSignal } from './index.js';
export { /** @deprecated */ BLOCK_FRAMES } from './index.js';
export type { /** @deprecated */ EnvelopeShape, /** @deprecated */ ChipNoteOptions } from './index.js';
export type { /** @deprecated */ ChipOscillator, /** @deprecated */ Buses } from './index.js';
export type { /** @deprecated */ PartControls, /** @deprecated */ PlayedNote } from './index.js';
export type { /** @deprecated */ SoundingVoice, /** @deprecated */ BankSound } from './index.js';
export type { /** @deprecated */ ChipEngine } from './index.js';
