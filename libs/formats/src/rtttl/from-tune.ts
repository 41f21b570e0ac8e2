import { FormatError } from '../core/errors.js';
import { encodeText, toAscii } from '../text/index.js';
import { spellKey, type Tune } from '../tune/tune.js';

export const RTTTL_NAME_LENGTH = 10;

/** The nearest to a title that the name section can hold. */
export function rtttlNameFor(title: string): string {
  return toAscii(title)
    .replace(/[^ -~]|[:,="]/g, ' ')
    .replace(/ +/g, ' ')
    .trim()
    .slice(0, RTTTL_NAME_LENGTH)
    .trim();
}

/** Android takes a note such as `b5`, with no length before it, for the tempo setting, and skips it. */
export function readsAsTempo(note: string): boolean {
  return /^b\d/i.test(note);
}

function commonest(values: readonly number[], otherwise: number): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a).at(0)?.[0] ?? otherwise;
}

function octaveOf(key: number): number {
  return Math.floor(key / 12) - 1;
}

/** A tune as RTTTL. All three settings are written, since players differ on their defaults. */
export function tuneToRtttl({ name = '', tempo, steps }: Tune): Uint8Array {
  const value = commonest(
    steps.map(({ length }) => length.value),
    4,
  );
  const octave = commonest(
    steps.flatMap(({ key }) => (key === undefined ? [] : [octaveOf(key)])),
    5,
  );
  const notes = steps.map(({ key, length }) => {
    if (length.modifier && length.modifier !== 'dotted')
      throw new FormatError('unwritable', `RTTTL has no ${length.modifier} notes`);
    const [before, after] = [length.value === value ? '' : length.value, length.modifier ? '.' : ''];
    if (key === undefined) return `${before}p${after}`;
    const { letter, sharp } = spellKey(key);
    const name = `${letter}${sharp ? '#' : ''}${octaveOf(key) === octave ? '' : octaveOf(key)}`;
    return `${readsAsTempo(name) ? length.value : before}${name}${after}`;
  });
  return encodeText(`${rtttlNameFor(name)}:d=${value},o=${octave},b=${tempo}:${notes.join(',')}`, 'ascii');
}
