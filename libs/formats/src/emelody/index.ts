import { Fields } from '../tune/fields.js';
import { noteListFormat, type Piece, type Written } from '../tune/note-list.js';
import { semitoneOf } from '../tune/tune.js';

const FIELDS = ['begin', 'version', 'name', 'composer', 'melody', 'end'];
/** Ericsson's AT reference gives 150 ms for a short note, 225 for a long one, and twice those with a dot. */
const TEMPO = 200;
const PLAIN_C = 72;
/** Ericsson's own example wraps a line inside a note. Anything else up to the next note is one stray piece. */
const NOTE = /(\+\s*\+?\s*)?(?:(#|\(b\))\s*)?(\+\s*\+?\s*)?([a-hp])(\s*\.)?|[^\sa-hp+#(,"'”>]+|[+#(]/gi;
const SHIFTS: Readonly<Record<string, number>> = { '#': 1, '(b)': -1, '': 0 };

function* notesIn({ index: start, text: melody }: Piece): Generator<Written> {
  // Runs of space would make the pattern slow, and mean nothing.
  for (const match of melody.replace(/\s{9,}/g, (run) => ','.repeat(run.length)).matchAll(NOTE)) {
    const [text, before = '', accidental = '', after = '', letter = '', dot = ''] = match;
    const [piece, lower] = [{ index: start + match.index, text }, letter.toLowerCase()];
    const octaves = (before + after).split('+').length - 1;
    const key =
      lower === 'p' ? undefined : PLAIN_C + 12 * octaves + semitoneOf(lower) + SHIFTS[accidental.toLowerCase()];
    const length = { value: dot ? 4 : 8, modifier: letter === lower ? undefined : ('dotted' as const) };
    yield letter ? { ...piece, step: { key, length } } : piece;
  }
}

/** Ericsson's eMelody, the forerunner of iMelody. A capital is a long note, and there is no tempo. */
export const emelodyFormat = noteListFormat('emelody', {
  recognises: (head) => /^[ \t>"'“]*BEGIN[ \t]*[:：][ \t]*EMELODY/im.test(head),
  parse(text) {
    const fields = new Fields(text, FIELDS, 'melody');
    const melody = fields.get('melody');
    const metadata = { title: fields.line('name'), composer: fields.line('composer') };
    return { metadata, tempo: TEMPO, notes: melody ? notesIn(melody) : [], nextTune: fields.nextTune };
  },
});
