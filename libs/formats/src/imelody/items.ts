import { type NoteLength, semitoneOf } from '../tune/tune.js';

export type VolumeChange = number | 'up' | 'down';

/** One item of a MELODY line. A note without an octave keeps that of the one before. */
export type ImelodyValue =
  | { type: 'note'; semitone: number; octave?: number; length: NoteLength }
  | { type: 'rest'; length: NoteLength }
  | { type: 'octave'; octave: number }
  | { type: 'volume'; volume: VolumeChange }
  | { type: 'effect'; effect: 'led' | 'vibe' | 'back'; on: boolean }
  | { type: 'repeatStart' }
  /** Times in all; 0 is endless. `volume` applies after each. */
  | { type: 'repeatEnd'; count?: number; volume?: VolumeChange }
  | { type: 'unreadable'; text: string };

export const MODIFIER_SIGNS = { dotted: '.', doubleDotted: ':', triplet: ';' } as const;

const MODIFIERS = new Map<string, NoteLength['modifier']>(
  Object.entries(MODIFIER_SIGNS).map(([modifier, sign]) => [sign, modifier as NoteLength['modifier']]),
);
const SHIFTS: Readonly<Record<string, number>> = { '#': 1, '&': -1 };

function lengthOf(digit: string, sign: string): NoteLength {
  const modifier = MODIFIERS.get(sign);
  return { value: 2 ** Number(digit), ...(modifier && { modifier }) };
}

function volumeOf(text: string): VolumeChange {
  return text === '+' ? 'up' : text === '-' ? 'down' : Number(text);
}

function repeatEnd(count: string | undefined, volume: string | undefined): ImelodyValue {
  return { type: 'repeatEnd', ...(count && { count: Number(count) }), ...(volume && { volume: volumeOf(volume) }) };
}

/** Tried in order at each place. The effects come first, since `back` starts like the note B. */
const GRAMMAR: readonly [RegExp, (match: string[]) => ImelodyValue][] = [
  [
    /(led|vibe|back)(on|off)/y,
    ([, effect, state]) => ({ type: 'effect', effect: effect as 'led', on: state === 'on' }),
  ],
  [
    /([#&]?)(?:\*(\d))?([#&]?)([a-g])([#&]?)([0-5])([.:;]?)/y,
    ([, early, octave, accidental, letter, late, digit, sign]) => ({
      type: 'note',
      semitone: semitoneOf(letter) + (SHIFTS[accidental || early || late] ?? 0),
      ...(octave && { octave: Number(octave) }),
      length: lengthOf(digit, sign),
    }),
  ],
  [/r([0-5])([.:;]?)/y, ([, digit, sign]) => ({ type: 'rest', length: lengthOf(digit, sign) })],
  [/\*(\d)/y, ([, octave]) => ({ type: 'octave', octave: Number(octave) })],
  [/v([+-]|\d{1,2})/y, ([, volume]) => ({ type: 'volume', volume: volumeOf(volume) })],
  [/\(/y, () => ({ type: 'repeatStart' })],
  [/(?:@(\d{1,15})(?:v([+-]))?)?\)/y, ([, count, volume]) => repeatEnd(count, volume)],
];

function itemAt(melody: string, index: number): [ImelodyValue, end: number] | undefined {
  for (const [pattern, valueOf] of GRAMMAR) {
    pattern.lastIndex = index;
    const match = pattern.exec(melody);
    if (match) return [valueOf(match), pattern.lastIndex];
  }
  return undefined;
}

/** The items of a melody in lower case without white space, each with its index. */
export function* parseMelody(melody: string): Generator<[index: number, ImelodyValue]> {
  let unreadFrom = 0;
  for (let index = 0; index <= melody.length;) {
    const item = itemAt(melody, index);
    if ((item || index === melody.length) && unreadFrom < index) {
      yield [unreadFrom, { type: 'unreadable', text: melody.slice(unreadFrom, index) }];
    }
    if (item) yield [index, item[0]];
    index = item ? (unreadFrom = item[1]) : index + 1;
  }
}
