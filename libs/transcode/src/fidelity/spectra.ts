import FFT from 'fft.js';

const FRAME_SECONDS = 0.093;
const LOWEST_HZ = 55;
const HIGHEST_HZ = 10_000;
const BANDS_PER_OCTAVE = 12;
/** Stevens' law: loudness grows as power to the 0.3. */
const LOUDNESS_EXPONENT = 0.3;

/** For each FFT bin its semitone band, or -1. Low bins, which are wider than a semitone, get a band each. */
function bandsOfBins(size: number, sampleRate: number): Int16Array {
  return Int16Array.from({ length: size / 2 }, (_, bin) => {
    const hertz = (bin * sampleRate) / size;
    return hertz < LOWEST_HZ || hertz > HIGHEST_HZ ? -1 : Math.round(BANDS_PER_OCTAVE * Math.log2(hertz / LOWEST_HZ));
  });
}

/** The samples from one frame to the next. */
export function hopOf(sampleRate: number): number {
  return 2 ** Math.round(Math.log2(FRAME_SECONDS * sampleRate)) / 2;
}

/** The loudness in each semitone band of each half-overlapping frame, frame after frame. */
export function loudnessSpectra(samples: Float32Array, sampleRate: number): Float32Array {
  const hop = hopOf(sampleRate);
  const size = 2 * hop;
  const bandOf = bandsOfBins(size, sampleRate);
  const bands = Math.max(...bandOf) + 1;
  const window = Float32Array.from({ length: size }, (_, index) => Math.sin((Math.PI * index) / size) ** 2);
  const fft = new FFT(size);
  const frame = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  const frames = Math.ceil(samples.length / hop) + 1;
  const power = new Float32Array(frames * bands);
  for (let index = 0; index < frames; index++) {
    const start = (index - 1) * hop;
    frame.fill(0);
    const end = Math.min(size, samples.length - start);
    for (let at = Math.max(0, -start); at < end; at++) frame[at] = samples[start + at] * window[at];
    fft.realTransform(spectrum, frame);
    for (let bin = 0; bin < hop; bin++) {
      if (bandOf[bin] >= 0) power[index * bands + bandOf[bin]] += spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
    }
  }
  return power.map((value) => value ** LOUDNESS_EXPONENT);
}
