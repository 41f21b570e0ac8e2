export function amplitudeOf(decibels: number): number {
  return 10 ** (decibels / 20);
}

export function decibelsOf(amplitude: number): number {
  return 20 * Math.log10(Math.max(amplitude, 1e-10));
}
