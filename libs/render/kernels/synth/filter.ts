import { exp2, sine } from './math';

/**
 * A two-pole low-pass filter that makes four frames a step: each is a weighted sum of the four inputs, after the two
 * zeros, and of the last two outputs before the step.
 */
@unmanaged
export class Filter {
  /** The first four frames of the poles' impulse response, times the gain. */
  response: v128;
  fromLast: v128;
  fromSecondLast: v128;
  lastInput: v128;
  lastPairSums: v128;
  lastOutput: v128;
  /** Half the inverse of Q. 0 when the voice has no filter. */
  damping: f64;
  /** The cutoff that the weights are for. */
  tunedTo: f64;

  /** `cutoff` is in octaves from the sample rate. */
  tune(cutoff: f64): void {
    this.tunedTo = cutoff;
    const halfAngle = Math.PI * exp2(cutoff);
    const sin = sine(halfAngle);
    const alpha = 2 * sin * sine(Math.PI / 2 - halfAngle) * this.damping;
    const scale = 1 / (1 + alpha);
    const a1 = (2 - 4 * sin * sin) * scale;
    const a2 = (alpha - 1) * scale;
    const h2 = a1 * a1 + a2;
    const h3 = a1 * h2 + a2 * a1;
    const impulse = f32x4(1, <f32>a1, <f32>h2, <f32>h3);
    this.response = f32x4.mul(impulse, f32x4.splat(<f32>(sin * sin * scale)));
    this.fromLast = f32x4(<f32>a1, <f32>h2, <f32>h3, <f32>(a1 * h3 + a2 * h2));
    this.fromSecondLast = f32x4.mul(impulse, f32x4.splat(<f32>a2));
  }
}
