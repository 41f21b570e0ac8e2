import { exp2, greater, lesser, sine } from './math';

/** 0.45 of the sample rate, and about 10 Hz, in octaves from that rate. */
const HIGHEST_CUTOFF: f64 = -1.152;
const LOWEST_CUTOFF: f64 = -12;
const STEPS_AN_OCTAVE: f64 = 128;
const STEPS = 1390;
/** For each step of cutoff: the square of the sine of half its angle, and the sine of its angle. */
const SINES: usize = memory.data(STEPS * 16, 16);

export function prepareFilters(): void {
  for (let step = 0; step < STEPS; step++) {
    const halfAngle = Math.PI * exp2(LOWEST_CUTOFF + step / STEPS_AN_OCTAVE);
    const sin = sine(halfAngle);
    store<f64>(SINES + step * 16, sin * sin);
    store<f64>(SINES + step * 16, 2 * sin * sine(Math.PI / 2 - halfAngle), 8);
  }
}

/** `cutoff` is in octaves from the sample rate. */
export function cutoffStepOf(cutoff: f64): i32 {
  return <i32>nearest<f64>((greater(LOWEST_CUTOFF, lesser(cutoff, HIGHEST_CUTOFF)) - LOWEST_CUTOFF) * STEPS_AN_OCTAVE);
}

/** A voice's two-pole low-pass filter. `filtered-mixer.ts` runs it. */
@unmanaged
export class Filter {
  /** The last input, the sum of the last two inputs, and the last two outputs. */
  state: v128;
  /** The gain, and the feedback from the last and the second last output. */
  weights: v128;
  /** Half the inverse of Q. 0 when the voice has no filter. */
  damping: f64;
  /** The step of cutoff that the weights are for; -1 for none. */
  tunedTo: i32;

  tune(step: i32): void {
    this.tunedTo = step;
    const square = load<f64>(SINES + step * 16);
    const alpha = load<f64>(SINES + step * 16, 8) * this.damping;
    const scale = 1 / (1 + alpha);
    this.weights = f32x4(<f32>(square * scale), <f32>((2 - 4 * square) * scale), <f32>((alpha - 1) * scale), 0);
  }
}
