import type { Chord, ChordType, NoteName } from './annotations.js';

const NOTE = '([A-H])([#b♯♭]?)';
const QUALITY = '((?:maj|min|dim|aug|sus|add|[mM\\d#b()+°-]){0,12})';
const CHORD_NAME = new RegExp(`^${NOTE}${QUALITY}(?:/${NOTE})?$`);

/** How song sheets spell each type. The first that fits is taken, so a rarer chord becomes its nearest. */
// prettier-ignore
const SPELLINGS: readonly (readonly [RegExp, ChordType])[] = [
  [/^(dim|°)7/, 'dim7'], [/^(dim|°)/, 'dim'], [/^7(aug|\+5?$|#5)|^(aug|\+)7/, '7aug'], [/^(aug|\+)/, 'aug'],
  [/^(maj|M)9/, 'Maj7(9)'], [/^(maj|M)\d/, 'Maj7'], [/^(maj|M)/, 'Maj'],
  [/^(min|m|-)(maj|M)/, 'minMaj7'], [/^(min|m|-)7[b-]5/, 'min7b5'], [/^(min|m|-)(9|79)/, 'min7(9)'],
  [/^(min|m|-)11/, 'min7(11)'], [/^(min|m|-)7/, 'min7'], [/^(min|m|-)6/, 'min6'], [/^(min|m|-)add/, 'min(9)'],
  [/^(min|m|-)/, 'min'], [/^(7sus|11)/, '7sus4'], [/^(sus)?2/, '1+2+5'], [/^(sus|4)/, 'sus4'], [/^7[b-]5/, '7b5'],
  [/^7[b-]9/, '7(b9)'], [/^7[#+]9/, '7(#9)'], [/^7?9/, '7(9)'], [/^7?13/, '7(13)'], [/^7/, '7th'], [/^69/, 'Maj6(9)'],
  [/^6/, 'Maj6'], [/^add/, 'Maj(9)'], [/^5/, '1+5'], [/^$/, 'Maj'],
];

function noteNamed(letter: string, sign: string): NoteName {
  const accidental = sign === '' ? 0 : '#♯'.includes(sign) ? 1 : -1;
  return { letter: (letter === 'H' ? 'B' : letter) as NoteName['letter'], accidental };
}

/** The chord that a name such as `F#m7/A` stands for. */
export function chordNamed(name: string): Omit<Chord, 'tick'> | undefined {
  const [, letter, sign, quality, bass, bassSign] = CHORD_NAME.exec(name) ?? [];
  const type = letter && SPELLINGS.find(([spelling]) => spelling.test(quality.replace(/[()]/g, '')))?.[1];
  return type ? { root: noteNamed(letter, sign), type, ...(bass && { bass: noteNamed(bass, bassSign) }) } : undefined;
}
