import FFT from 'fft.js';

const FRAME = 1024;
const MOST_FRAMES = 8;

const fft = new FFT(FRAME);
const [windowed, spectrum] = [new Float64Array(FRAME), new Float64Array(2 * FRAME)];
/** Blackman's window, whose skirts fall below the negligible within a few bins. */
const WINDOW = Float64Array.from({ length: FRAME }, (_, index) => {
  const angle = (2 * Math.PI * index) / FRAME;
  return 0.42 - 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
});

/** The frequency above which a signal has only a share of its power, for any share. */
export function bandwidthsOf(samples: Float32Array, rate: number): (share: number) => number {
  const power = new Float64Array(FRAME / 2);
  // The first frame is centred on the onset, which is often the brightest moment.
  for (let start = -FRAME / 4; start === -FRAME / 4 || start + FRAME <= samples.length;) {
    const frame = samples.subarray(Math.max(0, start), Math.max(0, start) + FRAME);
    for (let index = 0; index < frame.length; index++) windowed[index] = WINDOW[index] * frame[index];
    fft.realTransform(spectrum, windowed.fill(0, frame.length));
    for (let bin = 0; bin < power.length; bin++) power[bin] += spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
    start += Math.max(FRAME / 2, Math.floor(samples.length / MOST_FRAMES));
  }
  const total = power.reduce((sum, value) => sum + value);
  return (share) => {
    let allowance = share * total;
    return ((power.findLastIndex((value) => (allowance -= value) < 0) + 1) * rate) / FRAME;
  };
}
