import { pcmWave, waveToWav, wavFormat } from '#formats';

/** A PNG of one pixel. */
export const COVER = Uint8Array.from(
  Buffer.from('iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGP4z8AAAAMBAQDJ/pLvAAAAAElFTkSuQmCC', 'base64'),
);

/** A rising tone, unlike on each channel, so that no shift or swap of it looks like itself. */
export function sweep(frames: number, rate: number = 44100, channels: number = 2): Int16Array {
  return Int16Array.from({ length: frames * channels }, (_, index) => {
    const seconds = Math.floor(index / channels) / rate;
    const cycles = (450 + 170 * (index % channels)) * seconds + (400 * seconds ** 2) / (frames / rate);
    return Math.round(12000 * Math.sin(2 * Math.PI * cycles));
  });
}

export function wavOf(samples: Int16Array, rate: number = 44100, channels: number = 2): Uint8Array {
  return wavFormat.write(waveToWav(pcmWave(samples, rate, channels)));
}

/** From -1 to 1, over what both have. `lag` is how much later the second is taken to be. */
export function correlation(first: ArrayLike<number>, second: ArrayLike<number>, lag: number = 0): number {
  let [both, one, other] = [0, 0, 0];
  for (let at = Math.max(0, -lag); at < Math.min(first.length, second.length - lag); at++) {
    both += first[at] * second[at + lag];
    one += first[at] ** 2;
    other += second[at + lag] ** 2;
  }
  return both / Math.sqrt(one * other);
}

export function largestDifference(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let largest = 0;
  for (let at = 0; at < first.length; at++) largest = Math.max(largest, Math.abs(first[at] - second[at]));
  return largest;
}

/** The step from a signal's last sample to its first, and the largest between any others. */
export function stepsOf(signal: Int16Array | Float32Array): { seam: number; inside: number } {
  return {
    seam: Math.abs(signal[0] - signal[signal.length - 1]),
    inside: largestDifference(signal.subarray(1), signal),
  };
}
