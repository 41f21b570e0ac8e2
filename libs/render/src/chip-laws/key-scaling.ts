import type { FmOperator, FmVoice } from '#formats';

/** Where a key lies in the chip's own terms, which is what rates, levels and detune scale with. */
export interface KeyPosition {
  /** The octave after the voice's basic octave is applied, 0-7. */
  block: number;
  /** The frequency within it: 535 to 1011 (on the MA-2, 366 to 690), and less in the lowest. */
  fnum: number;
}

/** The rate at which the chips run. Feedback and aliasing sound as they did only at this rate. */
export const CHIP_SAMPLE_RATE = 48000;

/** By MULT. */
export const MULTIPLES: readonly number[] = [0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10, 12, 12, 15, 15];

/** By KSL. */
const DECIBELS_AN_OCTAVE = [0, 3, 1.5, 6];

/** By the top four bits of the F-number: the eighths of an octave that the level's scaling counts below the block. */
const EIGHTHS_BELOW_BLOCK = [56, 32, 24, 19, 16, 13, 11, 9, 8, 6, 5, 4, 3, 2, 1, 0];

/** The first key of block 0, and the rate that F-numbers are a part of. */
const SCALES = { ma2: { firstKey: 13, rate: 49700 }, later: { firstKey: 19, rate: CHIP_SAMPLE_RATE } } as const;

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

/** Where a key lies before the basic octave is applied. */
function writtenPosition(key: number, { ma2Scaling }: Pick<FmVoice, 'ma2Scaling'>): KeyPosition {
  const { firstKey, rate } = SCALES[ma2Scaling ? 'ma2' : 'later'];
  const block = clampBlock(Math.floor((Math.round(key) - firstKey) / 12));
  return { block, fnum: Math.min(1023, Math.round((frequencyOf(key) * 2 ** (20 - block)) / rate)) };
}

export function keyPosition(key: number, voice: Pick<FmVoice, 'bo' | 'ma2Scaling'>): KeyPosition {
  const { block, fnum } = writtenPosition(key, voice);
  return { block: clampBlock(block + 1 - voice.bo), fnum };
}

/**
 * The frequency of a bent key as a whole F-number of ten bits, up to 3 cents off. It decides how fast two channels
 * that are detuned by a small bend beat.
 */
export function steppedFrequency(key: number, bend: number): number {
  const { block, fnum } = writtenPosition(key, {});
  const bent = fnum * 2 ** (bend / 12);
  const step = bent < 1024 ? 1 : 2;
  return Math.floor(bent / step) * step * 2 ** (block - 20) * CHIP_SAMPLE_RATE;
}

/** What the key adds to four times each envelope setting. */
export function rateOffset({ ksr }: FmOperator, { block, fnum }: KeyPosition): number {
  return ksr ? 2 * block + (fnum >> 9) : block >> 1;
}

/** Decibels that the key takes off the operator's level. */
export function keyAttenuation({ ksl }: FmOperator, { block, fnum }: KeyPosition): number {
  return DECIBELS_AN_OCTAVE[ksl] * Math.max(0, block - EIGHTHS_BELOW_BLOCK[fnum >> 6] / 8);
}

/** Hz added before the multiple. */
export function detune({ dt }: FmOperator, { block, fnum }: KeyPosition): number {
  if (dt % 4 === 0) return 0;
  return DETUNE[(dt % 4) - 1][2 * block + (fnum >= 576 ? 1 : 0)] * (dt > 4 ? -1 : 1);
}
