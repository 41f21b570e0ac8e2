import type { FmOperator, FmVoice } from '#formats';

export type OperatorPatch = readonly [
  ws: number,
  mult: number,
  tl: number,
  ksl: number,
  ar: number,
  dr: number,
  sl: number,
  rr: number,
];

/** A two-operator voice, with no more than an MA-2 can hold. */
export type Patch = readonly [algorithm: number, fb: number, first: OperatorPatch, second: OperatorPatch];

/** The patches are this many steps of total level, 6 dB, louder than the default bank: nearer a handset's voices. */
export const STEPS_ABOVE_BANK = 8;

/** 5.9 Hz and 13.5 cents, once the modulation wheel asks for vibrato. */
const LFO = 2;
const VIBRATO_DEPTH = 2;

/** The MA-2 either holds the sustain level or falls on at the release rate. Drums do that, so the gate hardly matters. */
function operatorOf([ws, mult, tl, ksl, ar, dr, sl, rr]: OperatorPatch, fb: number, drum: boolean): FmOperator {
  const envelope = { ar, dr, sl, sr: drum ? rr : 0, rr, tl, xof: false, sus: false };
  return { ...envelope, eam: false, dam: 0, evb: !drum, dvb: VIBRATO_DEPTH, ksr: false, ksl, mult, dt: 0, ws, fb };
}

/** With `fixedKey`, the voice is a drum that sounds at that key. */
export function voiceOfPatch([algorithm, fb, first, second]: Patch, fixedKey?: number): FmVoice {
  const drum = fixedKey !== undefined;
  const operators = [operatorOf(first, fb, drum), operatorOf(second, 0, drum)];
  return { kind: 'fm', algorithm, bo: 1, lfo: LFO, pan: 15, panEnabled: false, operators, ...(drum && { fixedKey }) };
}
