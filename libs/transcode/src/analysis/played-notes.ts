import { EventKind, isAudible, type Note, notesOf, type Song } from '#formats';

const VOLUME = 7;
const EXPRESSION = 11;
const RESET_CONTROLLERS = 121;

/** A note with an estimate of how loud it is. */
export interface PlayedNote extends Note {
  /** Amplitude from velocity, volume and expression, 0 to 1. */
  level: number;
}

/** Amplitude from a part's volume and expression: every device squares both. */
export function controllerGain(volume: number = 100, expression: number = 127): number {
  return ((volume / 127) * (expression / 127)) ** 2;
}

/** The power to which velocity is raised for amplitude: the MA chips have half the slope of General MIDI. */
export function velocityExponent(song: Song): number {
  return song.device === 'gm' ? 2 : 1;
}

/** Every melodic and drum note, in order of onset. */
export function playedNotes(song: Song): PlayedNote[] {
  const { events } = song;
  const notes = notesOf(song) as PlayedNote[];
  const parts = song.parts.map(() => ({ volume: 100, expression: 127, newest: undefined as PlayedNote | undefined }));
  const touch = (note: PlayedNote, part: (typeof parts)[number]): void => {
    const level = (note.velocity / 127) ** velocityExponent(song) * controllerGain(part.volume, part.expression);
    note.level = Math.max(note.level ?? 0, level);
  };
  for (let row = 0, next = 0; row < events.length; row++) {
    const part = parts[events.part[row]];
    if (events.kind[row] === EventKind.Note) {
      part.newest = notes[next++];
      touch(part.newest, part);
    } else if (events.kind[row] === EventKind.Control) {
      if (events.data1[row] === VOLUME) part.volume = events.data2[row];
      else if (events.data1[row] === EXPRESSION) part.expression = events.data2[row];
      else if (events.data1[row] === RESET_CONTROLLERS) part.expression = 127;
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
