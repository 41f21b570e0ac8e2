import { glyphsOf, textWidth } from './graphics.js';
import type { Song } from './song.js';
import { Clock } from './timing.js';

/** A syllable is wiped from `startMs` to `endMs`. */
export interface Syllable {
  text: string;
  ruby?: string;
  startMs: number;
  endMs: number;
}

/** A line of lyrics, with the time at which it is sung. */
export interface LyricLine {
  startMs: number;
  endMs: number;
  startsPage: boolean;
  syllables: Syllable[];
}

const LONGEST_SYLLABLE_MS = 1500;
/** Where a file marks no lines, a rest this long starts one. */
const BREAKING_REST_MS = 2500;

/** Half-width characters that a text takes. */
function cellsOf(text: string): number {
  return textWidth(glyphsOf(text), 2);
}

function timeSyllables({ lyrics, timing, endTick }: Song): (Syllable & { starts?: string })[] {
  const clock = new Clock(timing);
  return lyrics.map(({ tick, duration, text, ruby, starts }, index) => {
    const startMs = clock.msAt(tick);
    const nextTick = lyrics[index + 1]?.tick ?? (endTick > tick ? endTick : undefined);
    const untilNext = Math.min(nextTick === undefined ? Infinity : clock.msAt(nextTick), startMs + LONGEST_SYLLABLE_MS);
    const endMs = duration === undefined ? untilNext : clock.msAt(tick + duration);
    return { text: text.replace(/\p{Cc}/gu, ' '), ...(ruby && { ruby }), startMs, endMs, starts };
  });
}

/** Where to break a line that has grown too long: at its last space, or else before its last syllable. */
function breakPoint(syllables: readonly Syllable[]): number {
  const atSpace = syllables.findLastIndex(
    ({ text }, index) => index > 0 && (/^\s/.test(text) || /\s$/.test(syllables[index - 1].text)),
  );
  return atSpace > 0 ? atSpace : syllables.length - 1;
}

/** The lyrics as timed lines, in milliseconds from tick 0. A line is broken after `widestCells` half-width characters. */
export function lyricLines(song: Song, widestCells: number = 60): LyricLine[] {
  const marksLines = song.lyrics.some(({ starts }, index) => starts && index > 0);
  const lines: Pick<LyricLine, 'startsPage' | 'syllables'>[] = [];
  let cells = 0;
  for (const { starts, ...syllable } of timeSyllables(song)) {
    const previous = lines.at(-1)?.syllables.at(-1);
    const followsRest = !marksLines && previous && syllable.startMs - previous.startMs > BREAKING_REST_MS;
    if (starts || followsRest || lines.length === 0) {
      lines.push({ startsPage: starts === 'page', syllables: [] });
      cells = 0;
    }
    if (syllable.text === '') continue;
    const { syllables } = lines[lines.length - 1];
    syllables.push(syllable);
    cells += cellsOf(syllable.text);
    if (cells <= widestCells || syllables.length === 1) continue;
    const overflow = syllables.splice(breakPoint(syllables));
    lines.push({ startsPage: false, syllables: overflow });
    cells = cellsOf(overflow.map(({ text }) => text).join(''));
  }
  return lines
    .filter(({ syllables }) => syllables.some(({ text }) => text.trim() !== ''))
    .map((line) => ({
      startMs: line.syllables[0].startMs,
      endMs: line.syllables.reduce((end, { endMs }) => Math.max(end, endMs), 0),
      ...line,
    }));
}
