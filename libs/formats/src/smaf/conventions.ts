/** What the chips make of Mobile Standard events. The specification leaves all of it to them. */

export const Bank = { melodic: 0x7c, drums: 0x7d } as const;
/** File voices go in bank LSBs, or in drum kits, below this. */
export const USER_BANKS = 10;
/** In Handy Phone Standard, the bit of the bank that makes the program a drum key. */
export const HANDY_DRUM_BIT = 0x80;
/** The key of octave 0, note 0 in Handy Phone Standard. */
export const HANDY_BASE_KEY = 36;
export const MAX_HANDY_VOICES = 16;
/** Values of an MA-2 file's `L2` option: what drives the light. Below 12 it is one channel, then a whole track. */
export const Lit = { firstTrack: 12, audio: 15 } as const;

export const MAX_STREAMS = 32;
const LOW_STREAMS = 13;
const FIRST_HIGH_STREAM_KEY = 92;
/** The keys of a drum channel that are drums. The others start streams. */
export const DRUM_KEYS = { low: LOW_STREAMS, high: FIRST_HIGH_STREAM_KEY - 1 } as const;

/** The `Mwa` number that a key of a drum channel starts. */
export function streamOfKey(key: number): number | undefined {
  if (key < DRUM_KEYS.low) return key + 1;
  return key > DRUM_KEYS.high ? key - FIRST_HIGH_STREAM_KEY + LOW_STREAMS + 1 : undefined;
}

export function keyOfStream(stream: number): number {
  return stream <= LOW_STREAMS ? stream - 1 : stream - LOW_STREAMS - 1 + FIRST_HIGH_STREAM_KEY;
}

/** The programs that follow the keyboard at a reduced slope on the MA-3, file voices included. */
export const MA3_KEY_TRACKING: Readonly<Partial<Record<number, { offset: number; slope: number }>>> = {
  115: { offset: 31.5, slope: 0.5 },
  116: { offset: 10.5, slope: 0.5 },
  117: { offset: 26.5, slope: 0.5 },
  118: { offset: 34.5, slope: 0.5 },
  119: { offset: 34.5, slope: 0.5 },
  122: { offset: 55.2, slope: 0.2 },
  123: { offset: 65.55, slope: 0.05 },
  124: { offset: 62.1, slope: 0.1 },
  125: { offset: 62.1, slope: 0.1 },
  126: { offset: 65.55, slope: 0.05 },
  127: { offset: 55.2, slope: 0.2 },
};

/** Above the first step of vibrato, Mobile Standard's modulation values are this much higher than Handy Phone's. */
const MODULATION_SHIFT = 15;
const LAST_OF_FIRST_STEP = 16;

export function handyToMobileModulation(value: number): number {
  return value <= LAST_OF_FIRST_STEP ? value : Math.min(127, value + MODULATION_SHIFT);
}

export function mobileToHandyModulation(value: number): number {
  return Math.max(Math.min(value, LAST_OF_FIRST_STEP), value - MODULATION_SHIFT);
}

/** Hertz for each step of an MA-2 F-number in block 0. */
export const MA2_HZ_PER_FNUM = 49700 / 2 ** 20;
export const DIRECT_PITCH_KEY_ON = 0x20;

/** The rehearsal marks of the master track, in the order of their codes. */
export const REHEARSAL_NAMES = ['Intro', 'Ending', 'Fill-in', ...'ABCDEFGHIJKLM'];
/** A chord's letters from code 1 on, and the code of a natural. */
export const CHORD_LETTERS = ['C', 'D', 'E', 'F', 'G', 'A', 'B'] as const;
export const NATURAL = 3;
