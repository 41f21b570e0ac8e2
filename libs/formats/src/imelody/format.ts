import type { Format, TreeNode } from '../core/format.js';
import type { LossLog } from '../reports/reports.js';
import { type Metadata, METADATA_FIELDS } from '../song/metadata.js';
import { playingTimeMs } from '../song/notes.js';
import type { TUNE_LOSSES } from '../tune/codes.js';
import { melodyNoteCount } from '../tune/player.js';
import { PLAIN_UTF8 } from '../tune/typed-text.js';
import { fieldNamed, type ImelodyDocument, looksLikeImelody, readImelody, writeImelody } from './document.js';
import { textField } from './from-tune.js';
import { imelodyToSong, TEXT_FIELDS } from './to-song.js';

/** The fields of iMelody 1.2, in the order that it asks for. */
// prettier-ignore
export const IMELODY_FIELDS: readonly string[] = [
  'BEGIN', 'VERSION', 'FORMAT', 'NAME', 'COMPOSER', 'BEAT', 'STYLE', 'VOLUME', 'COPYRIGHT', 'MELODY', 'END',
];

function imelodyTree({ fields, items, size }: ImelodyDocument): TreeNode {
  const children = fields.map(({ name, value, offset }, index) => ({
    name: name || 'other text',
    offset,
    size: (fields[index + 1]?.offset ?? size) - offset,
    fields: name === 'MELODY' ? { items: items.length } : { value },
  }));
  return { name: 'iMelody', offset: 0, size, children };
}

function withTextFields(
  document: ImelodyDocument,
  metadata: Metadata,
  losses: LossLog<keyof typeof TUNE_LOSSES>,
): ImelodyDocument {
  let { fields } = document;
  for (const field of METADATA_FIELDS) {
    const [name, value] = [(TEXT_FIELDS as Partial<Record<string, string>>)[field], metadata[field]];
    if (value && !name) losses.add('tune-text-dropped', `iMelody has no place for the ${field}`);
    if (value === undefined || !name) continue;
    fields = fields.filter((other) => other.name !== name);
    const before = fields.findIndex((other) => IMELODY_FIELDS.indexOf(other.name) > IMELODY_FIELDS.indexOf(name));
    if (value) fields = fields.toSpliced(before, 0, { name, value, text: textField(name, value), offset: 0 });
  }
  return { ...document, fields, form: PLAIN_UTF8 };
}

/** iMelody, the IrDA's text ringtone. */
export const imelodyFormat: Required<Format<ImelodyDocument>> = {
  name: 'imelody',
  recognises: looksLikeImelody,
  read: readImelody,
  write: writeImelody,
  toSong: imelodyToSong,
  summarise: (document, song) => ({
    variant: 'imelody',
    noteCount: melodyNoteCount(song),
    durationMs: playingTimeMs(song),
    details: {
      version: fieldNamed(document, 'VERSION')?.value,
      class: fieldNamed(document, 'FORMAT')?.value.toUpperCase(),
    },
  }),
  tree: imelodyTree,
  /** An item inside a repeat has many times, so `tick` is its place in the text. */
  events: ({ items }) => items.map((item, tick) => ({ track: 'MELODY', tick, ...item })),
  withMetadata: withTextFields,
};
