import { TABLE_LENGTH, TABLE_PEAK } from './layout.js';

/** A value from -1 to 1 at a phase from 0 to 1. */
type Shape = (phase: number) => number;

export const WAVEFORM_COUNT = 32;

const sine: Shape = (p) => Math.sin(2 * Math.PI * p);
const clippedSine: Shape = (p) => Math.max(-1, Math.min(1, Math.SQRT2 * sine(p)));
const triangle: Shape = (p) => (p < 0.25 ? 4 * p : p < 0.75 ? 2 - 4 * p : 4 * p - 4);
const sawtooth: Shape = (p) => (p < 0.5 ? 2 * p : 2 * p - 2);

function withVariants(f: Shape): Shape[] {
  return [
    f,
    (p) => (p < 0.5 ? f(p) : 0),
    (p) => f(p % 0.5),
    (p) => (p % 0.5 < 0.25 ? f(p % 0.5) : 0),
    (p) => (p < 0.5 ? f(2 * p) : 0),
    (p) => (p < 0.5 ? f(2 * (p % 0.25)) : 0),
  ];
}

/** By WS. A sine stands in at 15, 23 and 31 for a user waveform that the file does not supply. */
// prettier-ignore
const SHAPES: readonly Shape[] = [
  ...withVariants(sine), (p) => (p < 0.5 ? 1 : -1), (p) => (p < 0.5 ? 2 ** (-64 * p) : -(2 ** (-64 * (1 - p)))),
  ...withVariants(clippedSine), (p) => (p < 0.5 ? 1 : 0), sine,
  ...withVariants(triangle), (p) => (p % 0.5 < 0.25 ? 1 : 0), sine,
  ...withVariants(sawtooth), (p) => (p < 0.25 ? 1 : 0), sine,
];

const tables: Int16Array[] = [];

/** One cycle of a built-in waveform. Each entry is taken at the middle of the phases that it stands for. */
export function waveformTable(ws: number): Int16Array {
  return (tables[ws] ??= Int16Array.from({ length: TABLE_LENGTH }, (_, index) =>
    Math.round(TABLE_PEAK * SHAPES[ws]((index + 0.5) / TABLE_LENGTH)),
  ));
}

/** A file's own 16-bit waveform on the scale of the built-in ones. */
export function userWaveformTable(samples: Int16Array): Int16Array {
  return Int16Array.from({ length: TABLE_LENGTH }, (_, index) => ((samples[index] ?? 0) * TABLE_PEAK) / 32768);
}
