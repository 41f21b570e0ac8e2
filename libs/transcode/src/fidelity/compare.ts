import { likelyLags } from './alignment.js';
import { loudnessSpectra } from './spectra.js';

function delayed(samples: Float32Array, lag: number): Float32Array {
  if (lag <= 0) return samples;
  const padded = new Float32Array(samples.length + lag);
  padded.set(samples, lag);
  return padded;
}

/** The share of their loudness that two spectrograms have in common, once their totals are made equal. */
export function sharedLoudness(a: Float32Array, b: Float32Array): number {
  const [totalA, totalB] = [a, b].map((spectra) => spectra.reduce((sum, value) => sum + value, 0));
  if (totalA === 0 || totalB === 0) return Number(totalA === totalB);
  let shared = 0;
  for (let index = Math.min(a.length, b.length) - 1; index >= 0; index--) {
    shared += Math.min(a[index] / totalA, b[index] / totalB);
  }
  return Math.min(1, shared);
}

/** How alike two mono recordings sound, from 0 to 1, whatever their levels and leading silence. See docs/conversion.md. */
export function compareAudio(source: Float32Array, result: Float32Array, sampleRate: number): number {
  const scores = likelyLags(source, result, sampleRate).map((lag) =>
    sharedLoudness(
      loudnessSpectra(delayed(source, lag), sampleRate),
      loudnessSpectra(delayed(result, -lag), sampleRate),
    ),
  );
  return Math.max(...scores);
}
