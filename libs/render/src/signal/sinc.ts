/**
 * The weights that give a signal's value `fraction` of the way past the middle of `taps` samples, low-passed at
 * `cutoff` times the sample rate: a sinc under a Blackman window, scaled to pass a constant unchanged.
 */
export function writeSincWeights(weights: Float32Array, fraction: number, cutoff: number): void {
  const half = weights.length / 2;
  let sum = 0;
  for (let tap = 0; tap < weights.length; tap++) {
    const distance = tap - (half - 1) - fraction;
    const angle = 2 * Math.PI * cutoff * distance;
    const cosine = Math.cos((Math.PI * distance) / half);
    weights[tap] = (angle === 0 ? 1 : Math.sin(angle) / angle) * (0.34 + 0.5 * cosine + 0.16 * cosine * cosine);
    sum += weights[tap];
  }
  for (let tap = 0; tap < weights.length; tap++) weights[tap] /= sum;
}
