import { type Biquad, biquad } from '../signal/biquad.js';
import type { PcmReader } from '../signal/rate-converter.js';

/** Keeps silence from sinking to denormals, which are slow. */
const OFFSET = 1e-20;

const COUPLING_HZ = 5;

/** A loudspeaker of about 15 mm: nothing below its resonance, a peak where the ear is keenest, and little treble. */
export function smallSpeaker(rate: number): Biquad[] {
  return [
    biquad(700, 1.1, rate, { high: 1 }),
    biquad(400, 0.7, rate, { high: 1 }),
    biquad(3000, 1.2, rate, { low: 1, band: 1.6, high: 1 }),
    biquad(7500, 0.7, rate, { low: 1 }),
  ];
}

/** A Butterworth filter of an even order, which passes what is below or above a frequency. */
export function butterworth(passes: 'low' | 'high', frequency: number, order: number, rate: number): Biquad[] {
  return Array.from({ length: order / 2 }, (_, pair) =>
    biquad(frequency, 0.5 / Math.cos((Math.PI * (2 * pair + 1)) / (2 * order)), rate, { [passes]: 1 }),
  );
}

/** The capacitor on a chip's output. Half-wave and rectified FM waveforms lie well off centre without it. */
export function outputCoupling(rate: number): Biquad[] {
  const pole = Math.exp((-2 * Math.PI * COUPLING_HZ) / rate);
  return [[(1 + pole) / 2, -(1 + pole) / 2, 0, -pole, 0]];
}

/** Both channels go through one loop, where each fills the other's latency. */
function run(filter: Float64Array, state: Float64Array, left: Float32Array, right: Float32Array): void {
  // Destructuring would box these.
  const b0 = filter[0], b1 = filter[1], b2 = filter[2], a1 = filter[3], a2 = filter[4]; // prettier-ignore
  let left1 = state[0], left2 = state[1], right1 = state[2], right2 = state[3]; // prettier-ignore
  for (let frame = 0; frame < left.length; frame++) {
    const leftIn = left[frame] + OFFSET;
    const rightIn = right[frame] + OFFSET;
    const leftOut = b0 * leftIn + left1;
    const rightOut = b0 * rightIn + right1;
    left1 = b1 * leftIn + left2 - a1 * leftOut;
    right1 = b1 * rightIn + right2 - a1 * rightOut;
    left2 = b2 * leftIn - a2 * leftOut;
    right2 = b2 * rightIn - a2 * rightOut;
    left[frame] = leftOut;
    right[frame] = rightOut;
  }
  state.set([left1, left2, right1, right2]);
}

/** The signal after each of the filters in turn. */
export function filtered(read: PcmReader, stages: readonly Biquad[]): PcmReader {
  const filters = stages.map((stage) => Float64Array.from(stage));
  const states = stages.map(() => new Float64Array(4));
  return (channels) => {
    read(channels);
    filters.forEach((filter, index) => run(filter, states[index], channels[0], channels[1] ?? channels[0]));
  };
}
