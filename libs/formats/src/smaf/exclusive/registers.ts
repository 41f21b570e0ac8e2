import type { BitFields } from '../coding/bits.js';

// Fields named `spare` have no known meaning. They are kept so that a voice is written back as it was.

export const MA1_HEAD = { slot: 8, bank: 8, program: 8, spare: 6, bo: 2 } as const;
export const MA1_OPERATOR = {
  mult: 3,
  vib: 1,
  egt: 1,
  sus: 1,
  rr: 4,
  dr: 4,
  ar: 4,
  sl: 4,
  tl: 6,
  ws: 1,
  fb: 3,
} as const;

export const MA2_HEAD = { slot: 8, bank: 8, program: 8, lfo: 2, fb: 3, algorithm: 3, spare: 6, bo: 2 } as const;
// prettier-ignore
export const MA2_OPERATOR = {
  mult: 4, vib: 1, egt: 1, sus: 1, ksr: 1, rr: 4, dr: 4, ar: 4, sl: 4, tl: 6, ksl: 2, dvb: 2, dam: 2, am: 1, ws: 3,
} as const;

// prettier-ignore
export const ENVELOPE = {
  sr: 4, xof: 1, spare0: 1, sus: 1, ksr: 1, rr: 4, dr: 4, ar: 4, sl: 4, tl: 6, ksl: 2,
  spare1: 1, dam: 2, eam: 1, spare2: 1, dvb: 2, evb: 1,
} as const;

export const FM_HEAD = {
  drumKey: 8,
  pan: 5,
  spare0: 1,
  bo: 2,
  lfo: 2,
  panEnabled: 1,
  spare1: 2,
  algorithm: 3,
} as const;
export const FM_OPERATOR = { ...ENVELOPE, mult: 4, spare3: 1, dt: 3, ws: 5, fb: 3 } as const;
export const MA7_OPERATOR = { ...ENVELOPE, spare4: 8, ws: 5, fb: 3, spare5: 16, mult: 4, spare3: 1, dt: 3 } as const;

const WAVETABLE_HEAD = {
  rate: 16,
  pan: 5,
  spare3: 2,
  panEnabled: 1,
  lfo: 2,
  spare4: 4,
  coding: 2,
  ...ENVELOPE,
} as const;
export const WAVETABLE = { ...WAVETABLE_HEAD, address: 16, loopStart: 16, end: 16 } as const;
export const MA7_WAVETABLE = { ...WAVETABLE_HEAD, spare5: 8, address: 16, loopStart: 16, end: 16 } as const;
export const WAVE_SOURCE = { rom: 1, waveId: 7 } as const;

/** Where a Mobile Standard voice goes. `key` is the drum key in bank 7D. */
export const VOICE_SLOT = { bankMsb: 8, bankLsb: 8, program: 8, key: 8, voiceType: 8 } as const;
export const MA7_VOICE_SLOT = { bankMsb: 8, bankLsb: 8, program: 8, key: 8, split: 8, voiceType: 8 } as const;

export interface FmRegisters extends BitFields<typeof FM_HEAD> {
  kind: 'fm';
  operators: BitFields<typeof FM_OPERATOR>[];
}

export interface WavetableRegisters extends BitFields<typeof WAVETABLE>, BitFields<typeof WAVE_SOURCE> {
  kind: 'wavetable';
}

export function operatorCount(algorithm: number): number {
  return algorithm < 2 ? 2 : 4;
}
