export const RHYTHM_CHANNEL = 9;
export const [MAX_NOTES, MAX_RHYTHM_NOTES] = [16, 8];
export const [COARSEST_DIVISION, FINEST_DIVISION] = [12, 480];
export const WIDEST_BEND_RANGE = 12;
export const [LOWEST_DRUM, HIGHEST_DRUM] = [35, 81];

/** GM Lite 3.2.3 and 3.2.5. */
export const CONTROLLERS: ReadonlySet<number> = new Set([1, 6, 7, 10, 11, 38, 64, 100, 101, 120, 121, 123]);

/** GM Lite 3.4.1: the lowest and highest recommended key of each program. The effects, from 115 on, have none. */
// prettier-ignore
export const KEY_RANGES: readonly (readonly [number, number])[] = [
  [21, 108], [21, 108], [21, 108], [21, 108], [28, 103], [28, 103], [41, 89], [36, 96],
  [60, 108], [72, 108], [60, 84], [53, 89], [48, 84], [65, 96], [60, 77], [60, 84],
  [36, 96], [36, 96], [36, 96], [21, 108], [36, 96], [53, 89], [60, 84], [53, 89],
  [40, 84], [40, 84], [40, 86], [40, 86], [40, 86], [40, 86], [40, 86], [40, 86],
  [28, 55], [28, 55], [28, 55], [28, 55], [28, 55], [28, 55], [28, 55], [28, 55],
  [55, 96], [48, 84], [36, 72], [28, 55], [28, 96], [28, 96], [23, 103], [36, 57],
  [28, 96], [28, 96], [36, 96], [36, 96], [48, 79], [48, 79], [48, 84], [48, 72],
  [58, 94], [34, 75], [29, 55], [58, 82], [41, 77], [36, 96], [36, 96], [36, 96],
  [54, 87], [49, 80], [42, 75], [37, 68], [58, 91], [52, 81], [34, 72], [50, 91],
  [74, 108], [60, 96], [60, 96], [60, 96], [60, 96], [55, 84], [60, 96], [60, 84],
  [21, 108], [21, 108], [36, 96], [36, 96], [36, 96], [36, 96], [36, 96], [21, 108],
  [36, 96], [36, 96], [36, 96], [36, 96], [36, 96], [36, 96], [36, 96], [36, 96],
  [36, 96], [36, 96], [36, 96], [36, 96], [36, 96], [36, 96], [36, 96], [36, 96],
  [48, 77], [48, 84], [50, 79], [55, 84], [48, 79], [36, 77], [55, 96], [48, 72],
  [72, 84], [60, 72], [52, 76],
];

/** The General MIDI drum nearest to each that GS and GM2 add, and to those that XG has below them. */
// prettier-ignore
export const DRUM_STAND_INS: Readonly<Record<number, number>> = {
  13: 41, 14: 41, 15: 75, 16: 39, 17: 73, 18: 74, 19: 37, 20: 37, 21: 76, 22: 81, 23: 37, 24: 37, 25: 38, 26: 38,
  27: 75, 28: 39, 29: 73, 30: 74, 31: 37, 32: 37, 33: 76, 34: 81, 82: 70, 83: 54, 84: 81, 85: 75, 86: 41, 87: 41,
};

/** XG and Yamaha's chips have snares and kicks where GS has clicks. */
export const YAMAHA_DRUM_STAND_INS: Readonly<Record<number, number>> = {
  ...DRUM_STAND_INS,
  ...{ 27: 38, 28: 38, 29: 38, 30: 75, 31: 38, 32: 37, 33: 35, 34: 40 },
};
