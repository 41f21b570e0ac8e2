import type { Format } from '../core/format.js';
import { playingTimeMs } from '../song/notes.js';
import { melodyNoteCount } from '../tune/player.js';
import { isJts, type JtsDocument, readJts, writeJts } from './document.js';
import { jtsToSong } from './to-song.js';

/** The tone sequences of J2ME (JSR 135). */
export const jtsFormat: Format<JtsDocument> = {
  name: 'jts',
  recognises: isJts,
  read: readJts,
  write: writeJts,
  toSong: jtsToSong,
  summarise: ({ pairs }, song) => ({
    variant: 'jts',
    noteCount: melodyNoteCount(song),
    durationMs: playingTimeMs(song),
    details: { blocks: pairs.filter(({ type }) => type === 'blockStart').length },
  }),
  tree: ({ pairs, trailing }) => ({ name: 'Tone sequence', offset: 0, size: 2 * pairs.length + trailing.length }),
  /** A pair has no time of its own, so `tick` is its place in the file. */
  events: ({ pairs }) =>
    pairs.map(({ code, ...pair }, tick) => ({
      track: 'sequence',
      tick,
      ...pair,
      key: pair.type === 'tone' ? code : undefined,
    })),
};
