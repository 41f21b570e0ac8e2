import { type Biquad, biquad } from '../signal/biquad.js';

const BLOCK_SECONDS = 0.4;
const ABSOLUTE_GATE = -70;
const RELATIVE_GATE = -10;
const CALIBRATION = -0.691;

/** The K-weighting of ITU-R BS.1770, from the analogue filters that give its 48 kHz coefficients. */
export function kWeighting(rate: number): Biquad[] {
  const shelf = 10 ** (3.99984 / 20);
  return [
    biquad(1681.974, 0.707175, rate, { low: 1, band: shelf ** 0.499667, high: shelf }),
    biquad(38.13547, 0.500327, rate, { high: 1.004995 }),
  ];
}

function meanAbove(powers: readonly number[], gate: number): number {
  const passed = powers.filter((power) => power > gate);
  return passed.reduce((sum, power) => sum + power, 0) / passed.length;
}

/**
 * Gated loudness in LUFS, from the K-weighted mean square of each slice of some audio; undefined for silence.
 * Audio shorter than the standard's 400 ms block is taken as one block.
 */
export function integratedLoudness(slicePowers: Float32Array, sliceSeconds: number): number | undefined {
  const length = Math.max(1, Math.min(slicePowers.length, Math.round(BLOCK_SECONDS / sliceSeconds)));
  const blocks: number[] = [];
  for (let block = 0, start = 0; start + length <= slicePowers.length; start = Math.round((++block * length) / 4)) {
    let sum = 0;
    for (let slice = start; slice < start + length; slice++) sum += slicePowers[slice];
    blocks.push(sum / length);
  }
  const absoluteGate = 10 ** ((ABSOLUTE_GATE - CALIBRATION) / 10);
  const ungated = meanAbove(blocks, absoluteGate);
  if (Number.isNaN(ungated)) return undefined;
  return CALIBRATION + 10 * Math.log10(meanAbove(blocks, Math.max(absoluteGate, ungated * 10 ** (RELATIVE_GATE / 10))));
}
