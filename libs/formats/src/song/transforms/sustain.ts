import { Controller } from '../controllers.js';
import { EventKind, mapEvents } from '../events.js';
import { releaseTicks } from '../notes.js';
import type { Song } from '../song.js';

/** Turns the sustain pedal of all parts, or of those given, into note lengths. It sounds the same. */
export function foldSustainPedal(song: Song, parts?: ReadonlySet<number>): Song {
  const releases = releaseTicks(song);
  const isFolded = (part: number): boolean => parts?.has(part) !== false;
  // A key struck again takes over from the note that the pedal held, and a channel cannot hold one key twice.
  const nextStrike = new Map<number, number>();
  for (let row = song.events.length - 1; row >= 0; row--) {
    if (song.events.kind[row] !== EventKind.Note) continue;
    const key = song.events.part[row] * 128 + song.events.data1[row];
    releases[row] = Math.min(releases[row], nextStrike.get(key) ?? Infinity);
    nextStrike.set(key, song.events.tick[row]);
  }
  const events = mapEvents(song.events, (event, row) => {
    if (!isFolded(event.part)) return event;
    if (event.kind === EventKind.Control && event.data1 === Controller.Sustain) return undefined;
    if (event.kind !== EventKind.Note) return event;
    return { ...event, duration: Math.max(event.duration, releases[row] - event.tick) };
  });
  return { ...song, events };
}
