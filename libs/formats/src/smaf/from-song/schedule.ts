import { FormatError } from '../../core/index.js';
import { Clock, EventKind, lastTickOf, type Mark, type Song } from '../../song/index.js';
import type { SmafLosses } from '../codes.js';
import { PHRASE_NAMES } from '../info/seek.js';
import { MAX_MOBILE_TIME } from '../sequence/mobile.js';

/** The time base that every chip takes and all authoring tools write, and its code. */
export const TICK_MS = 4;
export const TIME_BASE = 0x02;
/** A handset refuses a file that plays for 20 ms or less. */
const MIN_PLAYING_TICKS = 6;
const DAY_MS = 86_400_000;

export interface PhraseSpan {
  letter: string;
  start: number;
  stop: number;
}

/** A song's times in SMAF ticks. Each is rounded from its own exact time, so that no error accumulates. */
export interface Schedule {
  tickOf(songTick: number): number;
  start: number;
  stop: number;
  end: number;
  /** In the order of `PHRASE_NAMES`. */
  phrases: PhraseSpan[];
}

function letterOf({ kind, name, chorus }: Mark): string | undefined {
  if (chorus) return 'S';
  return kind === 'phrase' ? Object.keys(PHRASE_NAMES).find((letter) => PHRASE_NAMES[letter] === name) : undefined;
}

/** A track has one span for each kind of phrase. A mark with no end lasts until the next of its kind. */
function phrasesOf(song: Song, { tickOf, start, stop }: Omit<Schedule, 'phrases'>, losses: SmafLosses): PhraseSpan[] {
  const phrases = Object.keys(PHRASE_NAMES).flatMap((letter) => {
    const mark = song.marks.find((candidate) => letterOf(candidate) === letter && tickOf(candidate.tick) < stop);
    if (!mark) return [];
    const until = mark.endTick ?? song.marks.find(({ kind, tick }) => kind === mark.kind && tick > mark.tick)?.tick;
    const span = {
      letter,
      start: Math.max(start, tickOf(mark.tick)),
      stop: until === undefined ? stop : Math.min(stop, tickOf(until)),
    };
    return span.start < span.stop ? [{ span, mark }] : [];
  });
  const kept = new Set(phrases.map(({ mark }) => mark));
  const dropped = song.marks.filter((mark) => mark.kind !== 'rehearsal' && !kept.has(mark)).length;
  losses.add('smaf-annotations-dropped', 'SMAF has no markers or cue points, and one phrase of each kind', dropped);
  return phrases.map(({ span }) => span);
}

export function scheduleOf(song: Song, losses: SmafLosses): Schedule {
  const clock = new Clock(song.timing);
  const tickOf = (songTick: number): number => Math.round(clock.msAt(songTick) / TICK_MS);
  const start = tickOf(song.startTick);
  // The end marker silences everything, and a last note too short to round to a tick still has a gate of one.
  const lastSound = song.events.kind.findLastIndex((kind) => kind === EventKind.Note || kind === EventKind.Clip);
  const lastGate = lastSound < 0 ? 0 : tickOf(song.events.tick[lastSound]) + 1;
  const shortest = start + MIN_PLAYING_TICKS;
  // A damaged End of Track can lie years after the music.
  const endsTooLate = tickOf(song.endTick) > MAX_MOBILE_TIME;
  if (endsTooLate) losses.add('smaf-silence-dropped', 'The song now ends with its last event');
  const end = Math.max(tickOf(Math.max(endsTooLate ? 0 : song.endTick, lastTickOf(song.events))), lastGate, shortest);
  if (end > MAX_MOBILE_TIME) {
    throw new FormatError(
      'unwritable',
      `The song lasts ${Math.round((end * TICK_MS) / DAY_MS)} days, too long for SMAF`,
    );
  }
  const stop = song.stopTick === undefined ? end : Math.min(end, Math.max(shortest, tickOf(song.stopTick)));
  const times = { tickOf, start, stop, end };
  return { ...times, phrases: phrasesOf(song, times, losses) };
}
