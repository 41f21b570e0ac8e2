import { parseItem } from '../rtttl/items.js';
import { Fields } from '../tune/fields.js';
import { noteListFormat, type Piece, TYPED_TEMPOS, type Written } from '../tune/note-list.js';
import type { TuneStep } from '../tune/tune.js';

const FIELDS = ['filetype', 'version', 'bpm', 'duration', 'octave', 'notes'];
const COMMENT = /^[ \t]*#.*/gm;
const ITEM = /[^\s,;，、"'”\0\cZ](?:[^,;，、"'”\r\n\0\cZ]*[^\s,;，、"'”\0\cZ])?/g;
const MOST_DOTS = 16;

interface Defaults {
  value: number;
  octave: number;
}

/** A note is RTTTL's, but that each of any number of dots makes it half as long again. */
function stepOf(text: string, defaults: Defaults): TuneStep | undefined {
  const undotted = text.replaceAll('.', '');
  const [item, dots] = [parseItem(undotted), text.length - undotted.length];
  if ((item.type !== 'note' && item.type !== 'rest') || dots > MOST_DOTS) return undefined;
  const length = { value: (item.value ?? defaults.value) / 1.5 ** dots };
  return item.type === 'rest'
    ? { length }
    : { key: 12 * ((item.octave ?? defaults.octave) + 1) + item.semitone, length };
}

function* notesIn({ index: start, text: notes }: Piece, defaults: Defaults): Generator<Written> {
  for (const { 0: item, index } of notes.matchAll(ITEM)) {
    // Space separates notes where the comma was left out.
    const isOne = !/[a-hp].*\s.*[a-hp]/i.test(item.slice(0, 40)) && item.length <= 40;
    for (const { 0: text, index: within } of item.matchAll(isOne ? /.+/g : /\S+/g)) {
      yield { index: start + index + within, text, step: stepOf(text, defaults) };
    }
  }
}

/** The Flipper Music Format of the Flipper Zero. */
export const flipperFormat = noteListFormat('flipper', {
  recognises: (head) => /^[ \t>"'“]*Filetype[ \t]*[:：]\s{0,8}Flipper\s{1,8}Music/im.test(head),
  parse(text, setting) {
    const fields = new Fields(
      text.replace(COMMENT, (comment) => ' '.repeat(comment.length)),
      FIELDS,
      'notes',
    );
    const tempo = setting('tempo', fields.get('bpm'), TYPED_TEMPOS, 120);
    const value = setting('duration', fields.get('duration'), [1, 128], 4);
    const octave = Math.floor(setting('octave', fields.get('octave'), [0, 16], 5));
    const notes = fields.get('notes');
    return { metadata: {}, tempo, notes: notes ? notesIn(notes, { value, octave }) : [], nextTune: fields.nextTune };
  },
});
