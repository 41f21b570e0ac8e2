import type { Format, TreeNode } from '../core/format.js';
import type { LossLog } from '../reports/reports.js';
import type { Metadata } from '../song/metadata.js';
import { playingTimeMs } from '../song/notes.js';
import type { TUNE_LOSSES } from '../tune/codes.js';
import { melodyNoteCount } from '../tune/player.js';
import { reportFieldsBesideTitle } from '../tune/title-only.js';
import { looksLikeRtttl, readRtttl, type RtttlDocument, type RtttlItem, writeRtttl } from './document.js';
import { rtttlNameFor } from './from-tune.js';
import { rtttlToSong } from './to-song.js';

function settingsOf(items: readonly RtttlItem[]): Record<string, string> {
  const stated = items.flatMap((item) => (item.type === 'setting' && item.section === 'settings' ? [item] : []));
  return Object.fromEntries(stated.map(({ name, setting }) => [name, setting] as const).sort());
}

function rtttlTree({ name, items, size }: RtttlDocument): TreeNode {
  const notes = items.filter(({ section }) => section === 'notes');
  const [settingsAt, notesAt] = [items[0].offset, notes[0].offset];
  const children = [
    { name: 'name', offset: 0, size: settingsAt, fields: { name: name.trim() } },
    { name: 'settings', offset: settingsAt, size: notesAt - settingsAt, fields: settingsOf(items) },
    { name: 'notes', offset: notesAt, size: size - notesAt, fields: { items: notes.length } },
  ];
  return { name: 'RTTTL', offset: 0, size, children };
}

function withName(
  document: RtttlDocument,
  metadata: Metadata,
  losses: LossLog<keyof typeof TUNE_LOSSES>,
): RtttlDocument {
  reportFieldsBesideTitle(metadata, 'RTTTL', losses);
  if (metadata.title === undefined) return document;
  const name = rtttlNameFor(metadata.title);
  if (name !== metadata.title) losses.add('tune-name-shortened', `The title became "${name}"`);
  const [first, ...others] = document.items;
  const items = [/[:：]/.test(first.before) ? first : { ...first, before: `:${first.before}` }, ...others];
  return { ...document, preamble: '', name, items };
}

/** Nokia's Ring Tone Text Transfer Language. */
export const rtttlFormat: Required<Format<RtttlDocument>> = {
  name: 'rtttl',
  recognises: looksLikeRtttl,
  read: readRtttl,
  write: writeRtttl,
  toSong: rtttlToSong,
  summarise: ({ items }, song) => ({
    variant: 'rtttl',
    noteCount: melodyNoteCount(song),
    durationMs: playingTimeMs(song),
    details: { settings: settingsOf(items) },
  }),
  tree: rtttlTree,
  /** An item has no time of its own, so `tick` is its place in the text. */
  events: ({ items }) =>
    items.map(({ before: _before, section, ...item }, tick) => ({ track: section, tick, ...item })),
  withMetadata: withName,
};
