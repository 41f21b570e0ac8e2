// The memory that FM voices live in, shared by the kernel, its reference and the code that starts notes.
// AssemblyScript compiles this file too, so it holds only numbers.

/** Voices are stored in groups of four, one to a SIMD lane: each field below is four 32-bit words. */
export const LANES = 4;
export const MAX_VOICES = 512;
export const OPERATORS = 4;

/** Computed voices come first, then as many slots for replayed ones, then a group that is never heard. */
export const SPARE_SLOT = 2 * MAX_VOICES;
export const SLOTS = SPARE_SLOT + LANES;

/** The frames of notes that can be kept for their repeats, at four bytes each. */
export const TAPE_LENGTH = 1 << 21;

/** Envelopes and the LFO move once in this many frames; amplitudes glide in between. */
export const STEP_FRAMES = 8;
export const MAX_FRAMES = 1024;

export const TABLE_LENGTH = 1024;
export const MAX_TABLES = 64;

/** The peak of a waveform table. Times a 15-bit amplitude, it makes an operator's full scale 2^28. */
export const TABLE_PEAK = 8192;

/** Turns an operator's output into phase, of which 2^32 is a cycle: full scale moves it by four cycles. */
export const MODULATION_SHIFT = 6;

/** Adding this to a float below 2^22 rounds it to a whole number, which the low bits then hold. */
export const ROUNDER = 12582912;

/** Envelope levels below -96 dB are silence. */
export const SILENT_LEVEL = 0.0000158;

/** Takes an operator's output times a bus gain, each with a full scale of 2^28, to a full scale of 1. */
export const OUTPUT_SCALE = 1.3877787807814457e-17;

/** An operator's fields. Those marked "float" are; the others are integers. */
export enum Operator {
  Phase,
  Increment,
  /** Float: the most that vibrato adds to `Increment`, over 32. */
  VibratoDepth,
  /** Where its waveform starts among the tables, in bytes. */
  Table,
  /** Float: the envelope, 0 to 1. */
  Level,
  /** Float: added to `Level` each step until that reaches 1, and 0 from then on. */
  AttackStep,
  /** Floats: `Level` is multiplied by the first each step down to `SustainLevel`, and then by the second. */
  DecayFactor,
  SustainFactor,
  SustainLevel,
  /** Float: the `Amplitude` at full level, below 2^22. */
  Gain,
  /** Float: tremolo takes the amplitude down to the square of one minus this. */
  TremoloDepth,
  Amplitude,
  /** 0, or 2 to the power of FB - 1. Only the first and third operators use it. */
  Feedback,
  LastOutput,
  LastTwoOutputs,
  Fields,
}

/** Left, right, reverb and chorus. */
export const BUSES = 4;

/** A voice's fields. */
export enum Voice {
  LfoPhase,
  LfoIncrement,
  /** Masks of all bits or none: which operator modulates which, and which are heard. The fourth always is. */
  Route12,
  Route23,
  Route14,
  Route34,
  Carrier1,
  Carrier2,
  Carrier3,
  /** One for each bus, with a full scale of 2^28. They glide to their targets. */
  Gains,
  GainTargets = Gains + 4,
  Operators = GainTargets + 4,
}

export const VOICE_FIELDS = Voice.Operators + OPERATORS * Operator.Fields;
