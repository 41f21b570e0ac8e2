import type { Wave } from './wave.js';

/** The envelope, level and LFO depths of a Yamaha MA-series operator, as register values under Yamaha's names. */
export interface ChipEnvelope {
  /** Attack, decay, sustain and release rates, 0-15. */
  ar: number;
  dr: number;
  sr: number;
  rr: number;
  /** Sustain level, 0-15, 3 dB a step. */
  sl: number;
  /** Total level, 0-63, 0.75 dB a step. */
  tl: number;
  /** Ignores key-off. */
  xof: boolean;
  sus: boolean;
  /** Tremolo: enabled, and depth 0-3. */
  eam: boolean;
  dam: number;
  /** Vibrato: enabled, and depth 0-3. */
  evb: boolean;
  dvb: number;
}

/** One oscillator of an FM voice, in the chip's own settings. */
export interface FmOperator extends ChipEnvelope {
  ksr: boolean;
  ksl: number;
  mult: number;
  dt: number;
  /** Waveform, 0-31. */
  ws: number;
  fb: number;
  /** One cycle of 1,024 samples, where `ws` is 15, 23 or 31. */
  userWaveform?: Int16Array;
}

/** The MA-5's low-pass filter, as register values. docs/sound.md says how they were worked out. */
export interface ChipFilter {
  /** 0-31, 0.75 dB a step. */
  resonance: number;
  /** 0-8191, 512 to an octave: at key-on, and where attack, decay, sustain and release each lead. */
  cutoffs: number[];
  /** Of those four stages, 0-31. 0 holds. */
  rates: number[];
  /** The cutoff moves with the pitch. */
  followsKey: boolean;
  /** A wavetable voice plays white noise in place of its wave. */
  noise: boolean;
  /** Ten bytes that are kept and not played. The first sets an LFO. */
  undecoded: number[];
}

/** What FM and wavetable voices share. */
export interface ChipVoiceCommon {
  /** LFO rate, 0-3. */
  lfo: number;
  /** 0 left, 15 centre, 31 right; it replaces the part's pan when `panEnabled`. */
  pan: number;
  panEnabled: boolean;
  filter?: ChipFilter;
}

/** An FM voice in the terms of the MA-3, to which those of the other chips are translated. */
export interface FmVoice extends ChipVoiceCommon {
  kind: 'fm';
  /** 0-7. Algorithms 0 and 1 have two operators, the others four. */
  algorithm: number;
  /** Basic octave, 0-3: +1, 0, -1, -2. */
  bo: number;
  /** The key at which a drum voice sounds, whatever key is played. */
  fixedKey?: number;
  /** The voice is an MA-2's, whose rates and levels scale by octaves that start at C sharp and not at G. */
  ma2Scaling?: boolean;
  operators: FmOperator[];
}

/** In Hz: a wavetable voice plays between these. */
export const WAVETABLE_RATES = { lowest: 1500, highest: 48000 } as const;

/** A sampled voice of Yamaha's chips, with their envelope. */
export interface WavetableVoice extends ChipVoiceCommon {
  kind: 'wavetable';
  /** Playback rate in Hz at key 60; at every key when `fixedPitch`. */
  rate: number;
  fixedPitch: boolean;
  envelope: ChipEnvelope;
  /** In samples. Equal values mean no loop. */
  loopStart: number;
  end: number;
  /** A wave from the file, or the number of one in the chip's ROM. */
  source: { wave: Wave } | { rom: number };
}

/**
 * The keys of the MA-3's and MA-5's built-in kit that are samples, and so take a wavetable voice: for each, its ROM
 * wave and the rate that tunes the wave to that drum.
 */
// prettier-ignore
export const SAMPLED_DRUMS: ReadonlyMap<number, readonly [rom: number, rate: number]> = new Map([
  [33, [0, 9000]], [35, [0, 10000]], [36, [0, 12000]],
  [31, [1, 16000]], [38, [1, 19000]], [40, [1, 23000]],
  [41, [2, 8000]], [43, [2, 10000]], [45, [2, 12500]], [47, [2, 15000]], [48, [2, 18000]], [50, [2, 21000]],
  [42, [3, 15000]], [44, [3, 14000]], [46, [4, 15500]], [51, [5, 16000]], [59, [5, 18000]],
  [49, [6, 13200]], [52, [6, 9000]], [55, [6, 21000]], [57, [6, 14000]],
]);
