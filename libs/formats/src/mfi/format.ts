import { tagAt } from '../core/byte-reader.js';
import type { Format, ListedEvent, Summary, TreeNode } from '../core/format.js';
import { playingTimeMs } from '../song/notes.js';
import type { Song } from '../song/song.js';
import { Clock } from '../song/timing.js';
import {
  countNotes,
  FILE_ID,
  MfiCommand,
  mfiCommandOf,
  type MfiDocument,
  mfiHeaderData,
  mfiTracks,
  Status,
} from './document.js';
import { mfiWithMetadata } from './header.js';
import { isMfi, readMfi } from './read.js';
import { mergedEvents, timingOf } from './timeline.js';
import { mfiToSong } from './to-song.js';
import { writeMfi } from './write.js';

const LISTED_BYTES = 16;
const COMMAND_NAMES = new Map<number | undefined, string>(
  Object.entries(MfiCommand).map(([name, command]) => [command, name[0].toLowerCase() + name.slice(1)]),
);

/** The four digits of the `vers` chunk, of which the first two are the generation. */
export function mfiVersion(document: MfiDocument): string | undefined {
  const data = mfiHeaderData(document, 'vers');
  return data && tagAt(data, 0);
}

/** The duration is that of the tracks as stored. `playedMs` has their loops, and waves that outlast them. */
function summarise(document: MfiDocument, song: Song): Summary {
  const { timing, endTick } = timingOf(mergedEvents(document));
  const version = mfiVersion(document);
  return {
    variant: `mfi-${Number(version?.slice(0, 2)) || 1}`,
    noteCount: countNotes(document),
    durationMs: new Clock(timing).msAt(endTick),
    details: { version, tracks: mfiTracks(document).length, playedMs: Math.round(playingTimeMs(song)) },
  };
}

function tree({ type, trackCount, header, body, size }: MfiDocument): TreeNode {
  const children = [
    ...header.map(({ id, offset, data }) => ({ name: id, offset, size: 6 + data.length })),
    ...body.map(({ id: name, offset, ...chunk }) =>
      'events' in chunk
        ? { name, offset, size: chunk.size, fields: { events: chunk.events.length } }
        : { name, offset, size: 8 + chunk.data.length },
    ),
  ];
  return { name: FILE_ID, offset: 0, size, fields: { type, trackCount }, children };
}

function* events(document: MfiDocument): Generator<ListedEvent> {
  for (const { tick, track, event } of mergedEvents(document)) {
    const { kind, delta: _delta, data, ...fields } = event;
    const other = event.kind === 'message' && event.status === Status.Audio ? 'audio' : kind;
    const type = COMMAND_NAMES.get(mfiCommandOf(event)) ?? other;
    yield {
      track: `trac ${track}`,
      tick,
      type,
      ...fields,
      data: [...data.subarray(0, LISTED_BYTES)],
      bytes: data.length,
    };
  }
}

/** NTT DoCoMo's Melody Format for i-mode (.mld). */
export const mfiFormat: Format<MfiDocument> = {
  name: 'mfi',
  recognises: isMfi,
  read: readMfi,
  write: writeMfi,
  toSong: mfiToSong,
  summarise,
  tree,
  events,
  withMetadata: mfiWithMetadata,
};
