import { type NoteLength, semitoneOf } from '../tune/tune.js';

/** What stands between two commas. A length or an octave that is left out is the default's. */
export type RtttlValue =
  | { type: 'note'; semitone: number; octave?: number; value?: number; modifier?: NoteLength['modifier'] }
  | { type: 'rest'; value?: number; modifier?: NoteLength['modifier'] }
  | { type: 'setting'; name: string; setting: string }
  | { type: 'unreadable' };

const SHORTEST_VALUE = 128;
/** The dot is met before the letter, before the octave and after it; the sharp before and after the letter. */
const NOTE = /^(\d{1,3})?(\.{0,2})(#?)([a-hp])([#_b]?)(\.{0,2})(\d?)(#?)(\.{0,2})$/;
const SETTING = /^([a-z]+)=(.*)$/;
const LONG_NAMES = new Map(Object.entries({ duration: 'd', octave: 'o', scale: 'o', beat: 'b', bpm: 'b', tempo: 'b' }));
/** Between two letters, a digit is the first note's octave only if a note value is left for the second without it. */
const GLUED_NOTE = /(?:64|32|16|[1248])?\.?[a-hp]#?\.?(?:(?!(?:64|32|16|[1248])\.?[a-hp])\d)?\.?/giy;
/** The same, where the last note shows that octaves are written. */
const GLUED_WITH_OCTAVE = /(?:64|32|16|[1248])?\.?(?:p\.?|[a-h]#?\.?[3-7]\.?)/giy;
const MODIFIERS = [undefined, 'dotted', 'doubleDotted'] as const;

/** Reads one item, whatever its letter case, spacing and width. */
export function parseItem(text: string): RtttlValue {
  const plain = text.normalize('NFKC').toLowerCase().replace(/\s/g, '').replaceAll('♯', '#').replaceAll('♭', 'b');
  const setting = SETTING.exec(plain);
  if (setting) return { type: 'setting', name: LONG_NAMES.get(setting[1]) ?? setting[1], setting: setting[2] };
  const [whole, digits, dots1, sharp1, letter, accidental, dots2, octave, sharp2, dots3] = NOTE.exec(plain) ?? [];
  if (whole === undefined) return { type: 'unreadable' };
  const [value, dots] = [digits ? Number(digits) : undefined, (dots1 + dots2 + dots3).length];
  if (value === 0 || (value ?? 0) > SHORTEST_VALUE || dots > 2) return { type: 'unreadable' };
  const length = { ...(value && { value }), ...(dots > 0 && { modifier: MODIFIERS[dots] }) };
  if (letter === 'p') return { type: 'rest', ...length };
  const shift = accidental === 'b' ? -1 : Number(sharp1 + accidental + sharp2 !== '');
  return { type: 'note', semitone: semitoneOf(letter) + shift, ...(octave && { octave: Number(octave) }), ...length };
}

/** The notes of a text such as `8e8g`, whose commas were left out, with their indexes; none unless it is all notes. */
export function gluedNotes(text: string): [index: number, note: string][] {
  const readings = [GLUED_WITH_OCTAVE, GLUED_NOTE].map((pattern) => [...text.matchAll(pattern)]);
  const notes = readings.find((reading) => reading.map(([note]) => note).join('') === text) ?? [];
  // Words such as "cafe" are made of note names too.
  return /[a-hp]{2}/i.test(text) || !/\d/.test(text) ? [] : notes.map(({ 0: note, index }) => [index, note]);
}

export function isNoteValue(value: number): boolean {
  return Number.isInteger(value) && value >= 1 && value <= SHORTEST_VALUE;
}
