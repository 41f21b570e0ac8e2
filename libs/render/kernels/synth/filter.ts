import { exp2, sine } from './math';

/** A voice's two-pole low-pass filter. `filtered-mixer.ts` runs it. */
@unmanaged
export class Filter {
  /** The last input, the sum of the last two inputs, and the last two outputs. */
  state: v128;
  /** The gain, and the feedback from the last and the second last output. */
  weights: v128;
  /** Half the inverse of Q. 0 when the voice has no filter. */
  damping: f64;
  /** The cutoff that the weights are for. */
  tunedTo: f64;

  /** `cutoff` is in octaves from the sample rate. */
  tune(cutoff: f64): void {
    this.tunedTo = cutoff;
    const halfAngle = Math.PI * inline.always(exp2(cutoff));
    const sin = inline.always(sine(halfAngle));
    const alpha = 2 * sin * inline.always(sine(Math.PI / 2 - halfAngle)) * this.damping;
    const scale = 1 / (1 + alpha);
    this.weights = f32x4(<f32>(sin * sin * scale), <f32>((2 - 4 * sin * sin) * scale), <f32>((alpha - 1) * scale), 0);
  }
}
