import { Controller } from '../controllers.js';
import { EventKind, mapEvents } from '../events.js';
import type { Song } from '../song.js';
import { playedSection, type Section, spliceSong } from './splice.js';

const LOOP_START = /^\W*loop[ _-]?(start|begin)/i;
const LOOP_END = /^\W*loop[ _-]?end/i;

function isLoopController({ events }: Song, row: number): boolean {
  return events.kind[row] === EventKind.Control && events.data1[row] === Controller.LoopStart;
}

/** The loop that a song marks: from a `loopStart` mark or controller 111, to a `loopEnd` mark or the end. */
export function markedLoop(song: Song): Section | undefined {
  const played = playedSection(song);
  const controller = song.events.tick.find((_, row) => isLoopController(song, row));
  const start = song.marks.find(({ name }) => LOOP_START.test(name))?.tick ?? controller;
  const from = Math.max(played.from, start ?? 0);
  const end = song.marks.find(({ name, tick }) => LOOP_END.test(name) && tick > from)?.tick;
  const to = Math.min(played.to, end ?? Infinity);
  return (start ?? end) !== undefined && to > from ? { from, to } : undefined;
}

/** The song with one section played `times` in a row. Its loop marks go, or a player would repeat the repeats. */
export function repeatSection(song: Song, section: Section, times: number): Song {
  const { from, to } = playedSection(song);
  const unmarked = {
    ...song,
    events: mapEvents(song.events, (event, row) => (isLoopController(song, row) ? undefined : event)),
    marks: song.marks.filter(({ name }) => !LOOP_START.test(name) && !LOOP_END.test(name)),
  };
  const repeats = Array<Section>(times).fill(section);
  return spliceSong(unmarked, [{ from, to: section.from }, ...repeats, { from: section.to, to }]);
}
