import { resampleSignal } from '#render';

const MADE_LOOP_SECONDS = 0.04;
/** What the resampler needs to see after a loop, to filter its end as it will be heard. */
const LOOP_MARGIN_FRAMES = 512;

/** The correlation of `first` with the start of `second`. */
function similarityOf(first: Float32Array, second: Float32Array): number {
  let [product, ofFirst, ofSecond] = [0, 0, 0];
  for (let at = 0; at < first.length; at++) {
    product += first[at] * second[at];
    ofFirst += first[at] ** 2;
    ofSecond += second[at] ** 2;
  }
  return ofFirst * ofSecond > 0 ? product / Math.sqrt(ofFirst * ofSecond) : 1;
}

/** The correlation of the `length` samples from `start` with those `lag` later. */
export function selfSimilarity(samples: Float32Array, start: number, length: number, lag: number): number {
  return similarityOf(samples.subarray(start, start + length), samples.subarray(start + lag));
}

/** Makes `samples` pass into the start of `other`, without a dip where the two are unlike. */
export function crossfade(samples: Float32Array, other: Float32Array): void {
  const similarity = Math.max(0, similarityOf(samples, other));
  for (let at = 0; at < samples.length; at++) {
    const share = (at + 1) / samples.length;
    const power = share ** 2 + (1 - share) ** 2 + 2 * share * (1 - share) * similarity;
    samples[at] = ((1 - share) * samples[at] + share * other[at]) / Math.sqrt(power);
  }
}

/** Blends the end of a loop into the `blend` samples before its start, so that it wraps without a seam. */
export function closeLoop(samples: Float32Array, start: number, length: number, blend: number): void {
  crossfade(samples.subarray(start + length - blend, start + length), samples.subarray(start - blend));
  // Interpolation reads a little past the end of a loop.
  for (let at = start + length; at < samples.length; at++) samples[at] = samples[at - length];
}

/** The length up to `seconds` at which the end of a signal best repeats. */
export function bestLoopLength(signal: Float32Array, rate: number, seconds: number = MADE_LOOP_SECONDS): number {
  const longest = Math.floor(Math.min(seconds * rate, signal.length / 2));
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
