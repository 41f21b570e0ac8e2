/** A second-order filter: b0, b1, b2, a1 and a2. */
export type Biquad = [number, number, number, number, number];

/**
 * The bilinear transform of `(high s^2 + band s / q + low) / (s^2 + s / q + 1)`, so that the three gains are those
 * below, around and above the frequency.
 */
export function biquad(
  frequency: number,
  q: number,
  rate: number,
  { low = 0, band = 0, high = 0 }: { low?: number; band?: number; high?: number },
): Biquad {
  const k = Math.tan(Math.PI * Math.min(0.49, frequency / rate));
  const a0 = 1 + k / q + k * k;
  return [
    (high + (band * k) / q + low * k * k) / a0,
    (2 * (low * k * k - high)) / a0,
    (high - (band * k) / q + low * k * k) / a0,
    (2 * (k * k - 1)) / a0,
    (1 - k / q + k * k) / a0,
  ];
}
