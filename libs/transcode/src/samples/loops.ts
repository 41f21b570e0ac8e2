import { resampleSignal } from '#render';

const MADE_LOOP_SECONDS = 0.04;
/** What the resampler needs to see after a loop, to filter its end as it will be heard. */
const LOOP_MARGIN_FRAMES = 512;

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

/** The length near `MADE_LOOP_SECONDS` at which the end of a signal best repeats. */
export function bestLoopLength(signal: Float32Array, rate: number): number {
  const longest = Math.floor(Math.min(MADE_LOOP_SECONDS * rate, signal.length / 2));
  const window = Math.min(longest, 512);
  let [best, least] = [longest, Infinity];
  for (let length = longest; length > longest / 2; length--) {
    let difference = 0;
    for (let at = signal.length - window; at < signal.length; at++)
      difference += (signal[at] - signal[at - length]) ** 2;
    if (difference < least) [best, least] = [length, difference];
  }
  return best;
}

/** Resamples so that the loop is a whole number of frames, which keeps its pitch, and starts after the lead-in. */
export function resampleLooped(
  signal: Float32Array,
  loop: { start: number; end: number },
  wanted: number,
  leadInFrames: number,
): { samples: Float32Array; loopStart: number; ratio: number } {
  const length = loop.end - loop.start;
  const newLength = Math.max(2, Math.floor(length * wanted));
  const ratio = newLength / length;
  const unrolled = Float32Array.from({ length: loop.end + Math.ceil(LOOP_MARGIN_FRAMES / ratio) }, (_, at) =>
    at < loop.end ? signal[at] : signal[loop.start + ((at - loop.start) % length)],
  );
  const loopStart = Math.max(leadInFrames, Math.ceil(loop.start * ratio));
  return { samples: resampleSignal(unrolled, length, newLength).subarray(0, loopStart + newLength), loopStart, ratio };
}
