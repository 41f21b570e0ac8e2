import FFT from 'fft.js';
import { pcmWave, type Wave } from '#formats';

const FRAME = 1024;
const MOST_FRAMES = 8;
/** The share of a sound's power that may lie above its bandwidth: 66 dB down. */
const NEGLIGIBLE_POWER = 2.5e-7;
const FULL_SCALE = 32767;

const fft = new FFT(FRAME);
/** Blackman's window, whose skirts fall below the negligible within a few bins. */
const WINDOW = Float64Array.from({ length: FRAME }, (_, index) => {
  const angle = (2 * Math.PI * index) / FRAME;
  return 0.42 - 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
});

/** The frequency below which nearly all of a signal lies. */
export function bandwidthOf(samples: Float32Array, rate: number): number {
  const power = new Float64Array(FRAME / 2);
  const spectrum = new Float64Array(2 * FRAME);
  // The first frame is centred on the onset, which is often the brightest moment.
  for (let start = -FRAME / 4; start === -FRAME / 4 || start + FRAME <= samples.length;) {
    fft.realTransform(
      spectrum,
      WINDOW.map((weight, index) => weight * (samples[Math.max(0, start) + index] ?? 0)),
    );
    power.forEach((sum, bin) => (power[bin] = sum + spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2));
    start += Math.max(FRAME / 2, Math.floor(samples.length / MOST_FRAMES));
  }
  let allowance = NEGLIGIBLE_POWER * power.reduce((sum, value) => sum + value);
  return ((power.findLastIndex((value) => (allowance -= value) < 0) + 1) * rate) / FRAME;
}

/** The correlation of the `length` samples from `start` with those `lag` later. */
export function selfSimilarity(samples: Float32Array, start: number, length: number, lag: number): number {
  let [product, first, second] = [0, 0, 0];
  for (let at = start; at < start + length; at++) {
    product += samples[at] * samples[at + lag];
    first += samples[at] ** 2;
    second += samples[at + lag] ** 2;
  }
  return first * second > 0 ? product / Math.sqrt(first * second) : 1;
}

/** Blends the end of a loop into the `blend` samples before its start, so that it wraps without a seam or a dip. */
export function closeLoop(samples: Float32Array, start: number, length: number, blend: number): void {
  const similarity = Math.max(0, selfSimilarity(samples, start - blend, blend, length));
  for (let index = 0; index < blend; index++) {
    const share = (index + 1) / blend;
    const at = start + length - blend + index;
    const power = share ** 2 + (1 - share) ** 2 + 2 * share * (1 - share) * similarity;
    samples[at] = ((1 - share) * samples[at] + share * samples[at - length]) / Math.sqrt(power);
  }
  // Interpolation reads a little past the end of a loop.
  for (let at = start + length; at < samples.length; at++) samples[at] = samples[at - length];
}

/** Fades the first and the last samples along straight lines. */
export function fadeEnds(samples: Float32Array, fadeIn: number, fadeOut: number): void {
  for (let index = 0; index < Math.min(fadeIn, samples.length); index++) samples[index] *= index / fadeIn;
  for (let index = 0; index < Math.min(fadeOut, samples.length); index++)
    samples[samples.length - 1 - index] *= index / fadeOut;
}

/** A wave at full scale, and the amplitude that brings it back to the level of the signal. */
export function normalisedWave(samples: Float32Array, rate: number): { wave: Wave; gain: number } {
  const gain = samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 1 / FULL_SCALE);
  const pcm = new Int16Array(samples.length);
  for (let index = 0; index < pcm.length; index++) pcm[index] = Math.round((samples[index] * FULL_SCALE) / gain);
  return { wave: pcmWave(pcm, Math.round(rate)), gain };
}

/** The samples of a mono PCM wave, from -1 to 1. */
export function signalOf({ data }: Wave): Float32Array {
  return data.coding === 'pcm'
    ? new Float32Array(data.samples).map((sample) => sample / FULL_SCALE)
    : new Float32Array();
}
