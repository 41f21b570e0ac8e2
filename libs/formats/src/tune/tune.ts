// What iMelody and RTTTL share: one line of notes with written lengths.

/** A whole note is divisible by 128, with dots and as triplets. */
export const TUNE_TICKS_PER_QUARTER = 960;
export const TUNE_TEMPO_RANGE = { slowest: 25, fastest: 900 } as const;

/** How much of its length a note sounds for. */
export const TUNE_STYLES = { natural: 20 / 21, continuous: 1, staccato: 1 / 2 } as const;
/** How much of its length a note sounds. */
export type TuneStyle = keyof typeof TUNE_STYLES;

const MODIFIERS = { dotted: 3 / 2, doubleDotted: 7 / 4, triplet: 2 / 3 } as const;

/** A written length: 4 is a quarter note. */
export type NoteLength = { value: number; modifier?: keyof typeof MODIFIERS };

export function ticksOfLength({ value, modifier }: NoteLength): number {
  return ((4 * TUNE_TICKS_PER_QUARTER) / value) * (modifier ? MODIFIERS[modifier] : 1);
}

const SEMITONES: Readonly<Record<string, number>> = { c: 0, d: 2, e: 4, f: 5, g: 7, a: 9, b: 11, h: 11 };
const SHARP_NAMES = ['c', 'c#', 'd', 'd#', 'e', 'f', 'f#', 'g', 'g#', 'a', 'a#', 'b'];

/** Above C, for a letter in lower case. */
export function semitoneOf(letter: string): number {
  return SEMITONES[letter];
}

export function spellKey(key: number): { letter: string; sharp: boolean } {
  const [letter, sharp] = SHARP_NAMES[key % 12];
  return { letter, sharp: sharp !== undefined };
}

/** A note, or a rest where it has no key. */
export interface TuneStep {
  key?: number;
  length: NoteLength;
  /** Whether the motor runs and the light is on. Only iMelody can say so. */
  vibrates?: boolean;
  lights?: boolean;
}

/** A melody ready to be written as text. */
export interface Tune {
  name?: string;
  composer?: string;
  copyright?: string;
  /** Quarter notes a minute. */
  tempo: number;
  style: TuneStyle;
  steps: TuneStep[];
}
