import { type Biquad, biquad } from './biquad.js';

/** Keeps silence from sinking to denormals, which are slow. */
const OFFSET = 1e-20;

/** A loudspeaker of about 15 mm: nothing below its resonance, a peak where the ear is keenest, and little treble. */
export class SmallSpeaker {
  private readonly stages: Biquad[];
  private readonly state: Float64Array;

  constructor(rate: number) {
    this.stages = [
      biquad(700, 1.1, rate, { high: 1 }),
      biquad(400, 0.7, rate, { high: 1 }),
      biquad(3000, 1.2, rate, { low: 1, band: 1.6, high: 1 }),
      biquad(7500, 0.7, rate, { low: 1 }),
    ];
    this.state = new Float64Array(this.stages.length * 2);
  }

  /** Filters the next samples of one channel in place. */
  process(samples: Float32Array): void {
    this.stages.forEach(([b0, b1, b2, a1, a2], stage) => {
      let [first, second] = this.state.subarray(stage * 2);
      for (let frame = 0; frame < samples.length; frame++) {
        const input = samples[frame] + OFFSET;
        const output = b0 * input + first;
        first = b1 * input + second - a1 * output;
        second = b2 * input - a2 * output;
        samples[frame] = output;
      }
      this.state.set([first, second], stage * 2);
    });
  }
}
