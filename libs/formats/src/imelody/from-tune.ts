import { encodeText } from '../text/index.js';
import { type NoteLength, spellKey, type Tune } from '../tune/tune.js';
import { MODIFIER_SIGNS } from './items.js';
import { LOUDEST, STYLES } from './to-song.js';

export const IMELODY_LINE_BYTES = 75;

/** A field, folded between its pieces so that no line is too long. */
function foldedField(name: string, pieces: Iterable<string>): string {
  let [text, used] = [`${name}:`, name.length + 1];
  for (const piece of pieces) {
    const size = encodeText(piece, 'utf-8').length;
    if (used + size > IMELODY_LINE_BYTES) [text, used] = [`${text}\r\n `, 1];
    [text, used] = [text + piece, used + size];
  }
  return `${text}\r\n`;
}

/** A field of free text. No fold comes just before a word with a colon, which would look like a new field. */
export function textField(name: string, value: string | undefined): string {
  const line = value?.replace(/[\p{Cc}\s]+/gu, ' ').trim();
  return line ? foldedField(name, line.match(/.(?:[ "]*[a-z-]{2,9} ?:)?/gisu) ?? []) : '';
}

function spellLength({ value, modifier }: NoteLength): string {
  return `${Math.log2(value)}${modifier ? MODIFIER_SIGNS[modifier] : ''}`;
}

function* melodyItems({ steps }: Tune): Generator<string> {
  const state = { octave: -1, vibe: false, led: false };
  function* switched(effect: 'vibe' | 'led', isOn: boolean = false): Generator<string> {
    if (state[effect] !== isOn) yield `${effect}${isOn ? 'on' : 'off'}`;
    state[effect] = isOn;
  }
  for (const { key, length, vibrates, lights } of steps) {
    yield* switched('vibe', vibrates);
    yield* switched('led', lights);
    if (key === undefined) {
      yield `r${spellLength(length)}`;
      continue;
    }
    // Players differ on whether an octave holds for later notes, so only the default one is ever left out.
    const [octave, { letter, sharp }] = [Math.floor(key / 12) - 2, spellKey(key)];
    yield `${octave === 4 && state.octave === 4 ? '' : `*${octave}`}${sharp ? '#' : ''}${letter}${spellLength(length)}`;
    state.octave = octave;
  }
  yield* switched('vibe');
  yield* switched('led');
}

/** A tune as iMelody 1.2, in UTF-8 and at full volume. */
export function tuneToImelody(tune: Tune): Uint8Array {
  const text = [
    'BEGIN:IMELODY\r\nVERSION:1.2\r\nFORMAT:CLASS1.0\r\n',
    textField('NAME', tune.name),
    textField('COMPOSER', tune.composer),
    `BEAT:${tune.tempo}\r\nSTYLE:S${STYLES.indexOf(tune.style)}\r\nVOLUME:V${LOUDEST}\r\n`,
    textField('COPYRIGHT', tune.copyright),
    foldedField('MELODY', melodyItems(tune)),
    'END:IMELODY\r\n',
  ];
  return encodeText(text.join(''), 'utf-8');
}
