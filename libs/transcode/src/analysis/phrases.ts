import { Clock, type Song } from '#formats';
import { findMelody } from './melody.js';

const SHORTEST_TONE_MS = 2000;
const LONGEST_PHRASE_MS = 6000;
const CUT_WITHOUT_MELODY_MS = 500;

/**
 * Ticks at which the song could end and sound finished, in order: its marks, and wherever the melody breathes.
 * A melody that never breathes gives a note boundary every few seconds; a recording, every half second.
 */
export function phraseEnds(song: Song): number[] {
  const clock = new Clock(song.timing);
  const melody = findMelody(song);
  const startMs = melody[0]?.startMs ?? clock.msAt(song.startTick);
  const endTick = song.stopTick ?? song.endTick;
  const ends = song.marks.filter((mark) => mark.kind !== 'cue').map((mark) => mark.tick);
  const gaps = melody.slice(1).map((note, index) => note.startMs - melody[index].startMs);
  const usualGap = gaps.toSorted((a, b) => a - b)[gaps.length >> 1];
  let lastEndMs = startMs;
  gaps.forEach((gap, index) => {
    const next = melody[index + 1];
    if (gap < 1.9 * usualGap && next.startMs - lastEndMs < LONGEST_PHRASE_MS) return;
    ends.push(next.tick);
    lastEndMs = next.startMs;
  });
  if (ends.length === 0) {
    const lengthMs = clock.msAt(endTick) - startMs;
    const step = Math.max(CUT_WITHOUT_MELODY_MS, lengthMs / 1000);
    for (let ms = step; ms < lengthMs; ms += step) ends.push(Math.round(clock.tickAt(startMs + ms)));
  }
  return [...new Set(ends)]
    .filter((tick) => tick < endTick && clock.msAt(tick) - startMs >= SHORTEST_TONE_MS)
    .sort((a, b) => a - b);
}
