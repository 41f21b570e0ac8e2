import { MAX_REACH, resample } from './resampler.js';

/** Fills one array for each channel with the next frames of a signal. */
export type PcmReader = (channels: readonly Float32Array[]) => void;

const PIECE_FRAMES = 1024;

/** The signal that `read` gives at `fromRate`, at `toRate` and with no delay. */
export function convertRate(read: PcmReader, channels: number, fromRate: number, toRate: number): PcmReader {
  if (fromRate === toRate) return read;
  const step = fromRate / toRate;
  const capacity = Math.ceil(PIECE_FRAMES * step) + 2 * MAX_REACH + 8;
  const held = Array.from({ length: channels }, () => new Float32Array(capacity));
  // The frames of the input that `held` starts and ends at. Before the input there is silence.
  let [first, end] = [-MAX_REACH, 0];
  let converted = 0;

  function convertPiece(output: readonly Float32Array[]): void {
    const position = (converted * fromRate) / toRate;
    const [from, to] = [
      Math.floor(position) - MAX_REACH,
      Math.ceil(position + output[0].length * step) + MAX_REACH + 3,
    ];
    for (const samples of held) samples.copyWithin(0, from - first, end - first);
    read(held.map((samples) => samples.subarray(end - from, to - from)));
    [first, end] = [from, to];
    held.forEach((samples, channel) => {
      const copy = (window: Float32Array, at: number): void =>
        window.set(samples.subarray(at - first, at - first + window.length));
      resample(copy, position, step, output[channel]);
    });
    converted += output[0].length;
  }

  return (output) => {
    for (let done = 0; done < output[0].length; done += PIECE_FRAMES) {
      convertPiece(output.map((samples) => samples.subarray(done, done + PIECE_FRAMES)));
    }
  };
}

/** A whole signal at another rate, band-limited and with no delay. */
export function resampleSignal(samples: ArrayLike<number>, fromRate: number, toRate: number): Float32Array {
  if (fromRate === toRate) return Float32Array.from(samples);
  const output = new Float32Array(Math.round((samples.length * toRate) / fromRate));
  const copy = (window: Float32Array, first: number): void => {
    const end = Math.min(window.length, samples.length - first);
    window.fill(0);
    for (let index = Math.max(0, -first); index < end; index++) window[index] = samples[first + index];
  };
  resample(copy, 0, fromRate / toRate, output);
  return output;
}
