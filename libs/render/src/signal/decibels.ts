export function amplitudeOf(decibels: number): number {
  // V8 takes several times as long over `10 **`.
  return Math.exp((decibels / 20) * Math.LN10);
}

export function decibelsOf(amplitude: number): number {
  return 20 * Math.log10(Math.max(amplitude, 1e-10));
}
