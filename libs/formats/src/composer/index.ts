import { noteListFormat, type Piece, TYPED_TEMPOS, type Written } from '../tune/note-list.js';
import { semitoneOf, type TuneStep } from '../tune/tune.js';

/** The tempo is set in a menu. This is what Ringtone Tools takes where the text has none. */
const USUAL_TEMPO = 63;
/** `a1` is 880 Hz. */
const OCTAVE_0 = 60;
const LONGEST_HEADING = 400;
const WORD = /[^\s,;，、"'“”\0\cZ]+/g;
/** The dot and the sharp belong before the letter, and are met after it. */
const NOTE = /^(1|2|4|8|16|32)([.#]{0,2})(?:([a-h])(#?)([1-3])|[-p–—−])(\.?)$/;
const TEMPO = /\b(?:tempo|bpm)[ \t]{0,8}[=:：]?[ \t]{0,8}(\d{1,9})(?: ?bpm)?\)?|\b(\d{1,9}) ?bpm\)?/i;
/** RTTTL's settings, and the fields of the notations that have a header. */
const OTHER_NOTATION = /(?<![a-z])[dob][ \t]*=|melody[ \t]*:|:[ \t]*:/i;

function stepOf(word: string): TuneStep | undefined {
  const [whole, digits, signs, letter, sharp, octave, dot] =
    NOTE.exec(word.normalize('NFKC').toLowerCase().replace('♯', '#')) ?? [];
  if (whole === undefined) return undefined;
  const length = { value: Number(digits), modifier: (signs + dot).includes('.') ? ('dotted' as const) : undefined };
  if (!letter) return { length };
  return { key: OCTAVE_0 + 12 * Number(octave) + semitoneOf(letter) + Number((signs + sharp).includes('#')), length };
}

function* wordsIn(text: string, from: number): Generator<Written> {
  for (const { 0: word, index } of text.slice(from).matchAll(WORD))
    yield { index: from + index, text: word, step: stepOf(word) };
}

/** A title and a tempo may stand before the notes, and the tempo also after them. */
function sectionsOf(whole: string): { title?: string; tempo?: Piece; text: string; notesStart: number } {
  const stated = TEMPO.exec(whole);
  const blanked = stated ? whole.replace(TEMPO, ' '.repeat(stated[0].length)) : whole;
  const tempo = stated ? { index: stated.index, text: stated.at(1) ?? stated[2] } : undefined;
  const opening = blanked.slice(0, LONGEST_HEADING).replace(/[:：]/g, ' ');
  const firstNote = [...wordsIn(opening, 0)].find(({ step }) => step)?.index ?? 0;
  // On the line of the first note, a word that starts with a digit is a mistyped note, and no title.
  const notesStart = /(?<![^\s])(?:\d\S{0,8}[ \t]{1,8})*$/.exec(opening.slice(0, firstNote))?.index ?? firstNote;
  const heading = blanked.slice(0, notesStart).split(/[\r\n]+/);
  const title = heading.map((line) => line.replace(/^[\s"“]+|[\s:：(,"“”–-]+$/g, '')).find(Boolean);
  return { title, tempo, text: blanked, notesStart };
}

/** The text of Nokia's Composer, such as `8e2 4.#f1 16-`. It has no signature, so most words must be its notes. */
export const composerFormat = noteListFormat('composer', {
  recognises(head) {
    if (OTHER_NOTATION.test(head)) return false;
    const { tempo, text, notesStart } = sectionsOf(head);
    const words = [...wordsIn(text, notesStart)].slice(0, 32);
    const pitched = words.filter(({ step }) => step?.key !== undefined).length;
    const isText = !/[^\P{Cc}\s]/u.test(head.slice(0, notesStart));
    return isText && pitched >= (tempo ? 1 : 2) && words.filter(({ step }) => step).length >= 0.75 * words.length;
  },
  parse(whole, setting) {
    const { title, tempo, text, notesStart } = sectionsOf(whole);
    return {
      metadata: { title },
      tempo: setting('tempo', tempo, TYPED_TEMPOS, USUAL_TEMPO),
      notes: wordsIn(text, notesStart),
    };
  },
});
