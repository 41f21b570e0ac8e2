/** The numbers that an option takes. */
export interface Range {
  min: number;
  max?: number;
  whole?: boolean;
  /** `min` itself is not among them, and `Infinity` is: the option is a bound. */
  above?: boolean;
  unit?: string;
}

const TIME: Range = { min: 0, unit: 'seconds' };
const COUNT: Range = { min: 1, whole: true };

/** The library checks its options against these, and the HTTP schemas are made from them. */
export const RANGES = {
  time: TIME,
  length: { ...TIME, above: true },
  rate: { min: 4000, max: 192_000, whole: true },
  bitrate: { min: 6, max: 510, whole: true },
  loops: { ...COUNT, max: 10_000 },
  transpose: { min: -48, max: 48, whole: true },
  speed: { min: 0.1, max: 10 },
  part: { min: 0, whole: true },
  /** Of the synthesizer, or of a handset. */
  voices: { ...COUNT, max: 256 },
  waveformPoints: { ...COUNT, max: 100_000 },
  maxBytes: COUNT,
  /** The most notes at once in a conversion. */
  polyphony: COUNT,
  pictureSide: { min: 16, max: 4096, whole: true },
  pictureScale: { ...COUNT, max: 8 },
} as const satisfies Record<string, Range>;

export function isInRange(value: unknown, { min, max = Infinity, whole, above }: Range): boolean {
  if (typeof value !== 'number' || value > max || (whole && !Number.isInteger(value))) return false;
  return above ? value > min : value >= min && value < Infinity;
}

/** Completes "It must be". */
export function describeRange({ min, max, whole, above, unit }: Range): string {
  const bounds = above ? `more than ${min}` : max === undefined ? `${min} or more` : `from ${min} to ${max}`;
  if (whole) return `a whole number ${max === undefined ? 'of ' : ''}${bounds}`;
  return unit ? `${bounds} ${unit}` : bounds;
}
