import { barFinder, Clock, playingTimeMs, type Song } from '#formats';
import { isRecording, lullMs } from '#render';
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

/** How much of the time allowed may be given up for a better ending. */
const LONGEST_SACRIFICE = 0.2;
/** A phrase that ends this near a bar line ends with the bar. */
const ON_THE_BAR_MS = 30;

/**
 * The best place to end a song within `mostMs` of its start point: in a score a phrase's end on a bar line, or else a
 * bar line, or else a phrase's end; in a recording, the quiet before a beat.
 */
export async function musicalEndMs(song: Song, mostMs: number): Promise<number> {
  if (playingTimeMs(song) <= mostMs) return playingTimeMs(song);
  const leastMs = mostMs * (1 - LONGEST_SACRIFICE);
  if (isRecording(song)) return lullMs(song, (leastMs + mostMs) / 2, mostMs);
  const [clock, barsAround] = [new Clock(song.timing), barFinder(song)];
  const originMs = clock.msAt(song.startTick);
  const fits = (ms: number): boolean => ms - originMs >= leastMs && ms - originMs <= mostMs;
  const phrases = phraseEnds(song)
    .map((tick) => clock.msAt(tick))
    .filter(fits)
    .reverse();
  const onBars = phrases.filter((ms) => barsAround(ms).some((bar) => Math.abs(bar - ms) <= ON_THE_BAR_MS));
  const best = [...onBars, barsAround(originMs + mostMs)[0], ...phrases].find(fits);
  return best === undefined ? mostMs : best - originMs;
}
