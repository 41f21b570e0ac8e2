import type { FmOperator } from '#formats';

/** Where a key lies in the chip's own terms, which is what rates, levels and detune scale with. */
export interface KeyPosition {
  /** The octave after the voice's basic octave is applied, 0-7. */
  block: number;
  /** The frequency within it: 535 to 1011, and less in the lowest. */
  fnum: number;
}

/** The rate at which the chips run. Feedback and aliasing sound as they did only at this rate. */
export const CHIP_SAMPLE_RATE = 48000;

/** By MULT. */
export const MULTIPLES: readonly number[] = [0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10, 12, 12, 15, 15];

/** By KSL. */
const DECIBELS_AN_OCTAVE = [0, 3, 1.5, 6];

/** In Hz, by DT 1-3 and then by twice the block, plus one where the F-number is 576 or more. */
const DETUNE = [
  [0, 0, 0.05, 0.05, 0.05, 0.05, 0.09, 0.09, 0.14, 0.14, 0.18, 0.23, 0.27, 0.32, 0.37, 0.37],
  [0.05, 0.05, 0.09, 0.09, 0.14, 0.14, 0.18, 0.23, 0.27, 0.32, 0.41, 0.46, 0.59, 0.64, 0.73, 0.73],
  [0.09, 0.09, 0.14, 0.14, 0.18, 0.23, 0.27, 0.32, 0.41, 0.46, 0.59, 0.64, 0.87, 0.91, 1, 1],
];

function clampBlock(block: number): number {
  return Math.max(0, Math.min(7, block));
}

export function frequencyOf(key: number): number {
  return 440 * 2 ** ((key - 69) / 12);
}

/** The chip has eight octaves, which end at key 114: it plays higher keys in the last of them. */
export function foldedKey(key: number): number {
  return key - 12 * Math.max(0, Math.ceil((Math.round(key) - 114) / 12));
}

export function keyPosition(key: number, basicOctave: number): KeyPosition {
  const block = clampBlock(Math.floor((Math.round(key) - 19) / 12));
  const fnum = Math.min(1023, Math.round((frequencyOf(key) * 2 ** (20 - block)) / CHIP_SAMPLE_RATE));
  return { block: clampBlock(block + 1 - basicOctave), fnum };
}

/** What the key adds to four times each envelope setting. */
export function rateOffset({ ksr }: FmOperator, { block, fnum }: KeyPosition): number {
  return ksr ? 2 * block + (fnum >> 9) : block >> 1;
}

/** Decibels that the key takes off the operator's level. */
export function keyAttenuation({ ksl }: FmOperator, { block }: KeyPosition): number {
  return DECIBELS_AN_OCTAVE[ksl] * Math.max(0, block - 1);
}

/** Hz added before the multiple. */
export function detune({ dt }: FmOperator, { block, fnum }: KeyPosition): number {
  if (dt % 4 === 0) return 0;
  return DETUNE[(dt % 4) - 1][2 * block + (fnum >= 576 ? 1 : 0)] * (dt > 4 ? -1 : 1);
}
