import { ChannelState } from './channel-state.js';
import { EventKind } from './events.js';
import { isAudible } from './instrument.js';
import { LEVEL_LAWS } from './levels.js';
import { type Note, notesOf } from './notes.js';
import type { Song } from './song.js';

/** A note with an estimate of how loud it is. */
export interface PlayedNote extends Note {
  /** Amplitude from velocity, volume and expression, 0 to 1. */
  level: number;
}

/** Every melodic and drum note, in order of onset. */
export function playedNotes(song: Song): PlayedNote[] {
  const { events } = song;
  const notes = notesOf(song) as PlayedNote[];
  const parts = song.parts.map(() => ({ channel: new ChannelState(), newest: undefined as PlayedNote | undefined }));
  const touch = (note: PlayedNote, part: (typeof parts)[number]): void => {
    const level = (note.velocity / 127) ** LEVEL_LAWS[song.device].velocityExponent * part.channel.gain;
    note.level = Math.max(note.level ?? 0, level);
  };
  for (let row = 0, next = 0; row < events.length; row++) {
    const part = parts[events.part[row]];
    if (events.kind[row] === EventKind.Note) {
      part.newest = notes[next++];
      touch(part.newest, part);
    } else if (events.kind[row] === EventKind.Control) {
      part.channel.setController(events.data1[row], events.data2[row]);
      // A note that swells from silence is as loud as its swell.
      if (part.newest && events.tick[row] < part.newest.tick + part.newest.duration) touch(part.newest, part);
    }
  }
  return notes.filter((note) => isAudible(note.role));
}
