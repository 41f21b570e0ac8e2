/** A drum as bands of noise and a gliding sine. Levels are in decibels, and each falls by so many up to `loopStart`. */
export interface DrumRecipe {
  /** The rate at which files usually play it. */
  rate: number;
  /** As files state them for the chip's wave. Equal values mean no loop. */
  loopStart: number;
  end: number;
  /** Its TL in the built-in kit. */
  kitLevel: number;
  /** By `BAND_CENTRES`. */
  bands: readonly number[];
  /** Of the lowest band and of the highest. */
  falls: readonly [number, number];
  tone?: { level: number; fall: number; fromHz: number; toHz: number; glideMs: number };
}

/** In cycles a sample. */
export const BAND_CENTRES = [1 / 128, 1 / 64, 1 / 32, 1 / 16, 0.11, 0.18, 0.28, 0.41];

/** By the number of the ROM wave. The figures are those that bring whole songs nearest to Yamaha's recordings. */
// prettier-ignore
export const DRUM_RECIPES: readonly DrumRecipe[] = [
  // kick
  {
    rate: 12000, loopStart: 937, end: 937, kitLevel: 4, bands: [-9, -13, -19, -17, -21, -20, -14, -13], falls: [24, 38],
    tone: { level: 1, fall: 24, fromHz: 238, toHz: 42, glideMs: 4.9 },
  },
  // snare
  {
    rate: 19000, loopStart: 2971, end: 2971, kitLevel: 4, bands: [-26, -16, -12, -16, -18, -16, -12, -18], falls: [24, 22],
    tone: { level: 6, fall: 78, fromHz: 343, toHz: 218, glideMs: 1.0 },
  },
  // tom
  {
    rate: 12500, loopStart: 2772, end: 3525, kitLevel: 4, bands: [-29, -19, -17, -19, -17, -17, -17, -19], falls: [16, 42],
    tone: { level: -2, fall: 10, fromHz: 160, toHz: 118, glideMs: 45.3 },
  },
  // closed hi-hat
  {
    rate: 15000, loopStart: 1239, end: 1239, kitLevel: 16, bands: [-25, -20, -18, -16, -17, -15, -11, -3], falls: [17, 29],
  },
  // open hi-hat
  {
    rate: 15500, loopStart: 3323, end: 3323, kitLevel: 12, bands: [-36, -31, -29, -27, -25, -19, -13, -11], falls: [3, 11],
  },
  // ride
  {
    rate: 16000, loopStart: 1594, end: 4800, kitLevel: 12, bands: [-41, -34, -28, -24, -22, -18, -14, -12], falls: [6, 6],
  },
  // crash
  {
    rate: 13200, loopStart: 3577, end: 5595, kitLevel: 2, bands: [-35, -29, -23, -23, -25, -25, -19, -15], falls: [10, 2],
  },
];
