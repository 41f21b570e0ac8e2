import type { EffectsKernel } from './effects-kernel.js';

const LINES_MS = [29.7, 34.3, 38.9, 44.1, 50.3, 57.1, 64.7, 73.1];
const DIFFUSERS_MS = [3.1, 4.7, 8.3, 12.7];
/** The time that the tail takes to fall by 60 dB: a small hall. */
const DECAY_SECONDS = 1.5;
const TREBLE_DECAY_SECONDS = 0.9;
const TREBLE_HZ = 4000;
/** Makes the tail of a full send about as loud as the sound that was sent. */
const LEVEL = 0.6;
/** The kernel's Hadamard matrix is left unscaled; this makes it lossless. */
const MATRIX_SCALE = 1 / Math.sqrt(LINES_MS.length);

function isPrime(number: number): boolean {
  for (let factor = 2; factor * factor <= number; factor++) if (number % factor === 0) return false;
  return true;
}

/** Prime lengths keep the echoes of different lines from falling together. */
function primeFrames(ms: number, sampleRate: number): number {
  let frames = Math.max(11, Math.round((ms * sampleRate) / 1000));
  while (!isPrime(frames)) frames++;
  return frames;
}

/** The weight `w` at which the filter `(1 - w) + w / z` has this gain at this angular frequency, or as near as can be. */
function dampingFor(gain: number, angle: number): number {
  const product = (1 - gain * gain) / (2 - 2 * Math.cos(angle));
  return (1 - Math.sqrt(Math.max(0, 1 - 4 * product))) / 2;
}

/** A feedback delay network that sounds the same at every sample rate. */
export class Reverb {
  constructor(
    private readonly kernel: EffectsKernel,
    sampleRate: number,
  ) {
    const lines = LINES_MS.map((ms) => primeFrames(ms, sampleRate));
    const diffusers = DIFFUSERS_MS.map((ms) => primeFrames(ms, sampleRate));
    const trebleAngle = Math.min(Math.PI, (2 * Math.PI * TREBLE_HZ) / sampleRate);
    kernel.prepareReverb(Math.max(...lines), Math.max(...diffusers), LEVEL);
    diffusers.forEach((delay, index) => kernel.setReverbDiffuser(index, delay));
    lines.forEach((delay, index) => {
      const gainFor = (decaySeconds: number): number => 10 ** ((-3 * delay) / sampleRate / decaySeconds);
      const gain = gainFor(DECAY_SECONDS);
      const damping = dampingFor(gainFor(TREBLE_DECAY_SECONDS) / gain, trebleAngle);
      kernel.setReverbLine(index, delay, MATRIX_SCALE * gain * (1 - damping), MATRIX_SCALE * gain * damping);
    });
  }

  /** Adds a block's reverberation to the left and right buses. */
  render(): void {
    this.kernel.renderReverb();
  }
}
