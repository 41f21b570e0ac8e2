import type { Format, TreeNode } from '../core/format.js';
import { playingTimeMs } from '../song/notes.js';
import { reportFieldsBesideTitle } from '../tune/title-only.js';
import { countNotes, type OtaDocument } from './document.js';
import { otaTitleFor } from './from-tune.js';
import { isOta, readOta } from './read.js';
import { isToneSms, toneInSms } from './sms.js';
import { otaToSong } from './to-song.js';
import { writeOta } from './write.js';

function otaTree({ title, patterns, size }: OtaDocument): TreeNode {
  const children = patterns.map(({ id, loop, instructions, offset }, index) => ({
    name: 'pattern',
    offset,
    size: (patterns.at(index + 1)?.offset ?? size) - offset,
    fields: { id, loop, instructions: instructions.length },
  }));
  return { name: 'Ringing tone', offset: 0, size, fields: { title }, children };
}

/** The ringing tones of Nokia's Smart Messaging, bare or in the messages that carry them. */
export const otaFormat: Format<OtaDocument> = {
  name: 'ota',
  recognises: (bytes) => isOta(bytes) || isToneSms(bytes),
  read: (bytes, context) =>
    isOta(bytes) ? readOta(bytes, context) : { ...readOta(toneInSms(bytes, context), context), messages: bytes },
  write: writeOta,
  toSong: otaToSong,
  summarise: (document, song) => ({
    variant: document.messages ? 'ota-sms' : 'ota',
    noteCount: countNotes(document),
    durationMs: playingTimeMs(song),
    details: { patterns: document.patterns.length },
  }),
  tree: otaTree,
  /** An instruction has no time of its own, so `tick` is its place in its pattern. */
  events: ({ patterns }) =>
    patterns.flatMap(({ instructions }, index) =>
      instructions.map((one, tick) => ({ track: `pattern ${index}`, tick, ...one })),
    ),
  withMetadata(document, metadata, losses) {
    reportFieldsBesideTitle(metadata, 'A Nokia tone', losses);
    if (metadata.title === undefined) return document;
    return { ...document, messages: undefined, padding: 0, title: otaTitleFor(metadata.title, losses) };
  },
};
