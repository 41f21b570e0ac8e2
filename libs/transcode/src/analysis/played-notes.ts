import { ChannelState, EventKind, isAudible, LEVEL_LAWS, type Note, notesOf, type Song } from '#formats';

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

/** Items by key, each list in the order given. */
export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => number): Map<number, Item[]> {
  const groups = new Map<number, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

export function sumOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}

export function meanOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.length === 0 ? 0 : sumOf(items, valueOf) / items.length;
}
