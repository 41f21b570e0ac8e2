import { Clock, type Mark, namesChorus, playingTimeMs, type Song } from '#formats';
import { Ruler } from './arrangement.js';
import { RenderError } from './codes.js';
import type { EditOptions } from './edit-options.js';
import { firstSoundMs } from './first-sound.js';
import { foundChorusMs } from './listening.js';
import { DEFAULT_MAX_DURATION, EXCERPT_DURATION, type PlaybackOptions } from './options.js';
import type { Passage } from './performance.js';
import { type SoundSpan, soundSpanOf } from './sounds.js';

/** How long notes and reverb may ring after the last note, and the part of that over which they fade. */
const TAIL_MS = 2000;
const TAIL_FADE_MS = 500;

const EXCERPT_FADE_IN_MS = 500;
const EXCERPT_FADE_OUT_MS = 2000;
const DECLICK_MS = 5;

/** A rest at the end of a loop is part of its rhythm up to this long, and a gap beyond it. */
export const LONGEST_LOOP_REST_MS = 500;

/** The passage to play. */
export interface Plan extends Passage {
  /** Where it starts in the song as it was given. */
  songMs: number;
  /** How much of it comes before the tail. */
  musicMs: number;
}

function msBetween(song: Song, fromTick: number, toTick: number): number {
  const clock = new Clock(song.timing);
  return clock.msAt(toTick) - clock.msAt(fromTick);
}

/** The song without the silence that would lie between its loops. */
function tightened(song: Song, { first, last }: SoundSpan): Song {
  const restMs = msBetween(song, last, song.stopTick ?? song.endTick);
  return { ...song, startTick: first, stopTick: restMs > LONGEST_LOOP_REST_MS && last > first ? last : song.stopTick };
}

/** A handset stops dead at a stop point, and a chip at the song's end too. */
function tailMsOf(song: Song, played: Song, span: SoundSpan | undefined): number {
  if (!span?.hasNotes || song.stopTick !== undefined || song.device !== 'gm') return 0;
  return Math.max(0, TAIL_MS - Math.max(0, msBetween(song, span.last, played.stopTick ?? played.endTick)));
}

function markedChorusMs(song: Song, span: SoundSpan | undefined): number | undefined {
  const end = Math.min(span?.last ?? 0, song.stopTick ?? Infinity);
  const marks = song.marks.filter(({ tick }) => tick >= song.startTick && tick < end).sort((a, b) => a.tick - b.tick);
  const mark: Mark | undefined = marks.find(({ chorus }) => chorus) ?? marks.find(({ name }) => namesChorus(name));
  return mark && msBetween(song, song.startTick, mark.tick);
}

function seconds(ms: number): string {
  return `${Number((ms / 1000).toFixed(3))} s`;
}

export function fadesOf(
  options: PlaybackOptions,
  durationMs: number,
  cuts: Cuts,
): Pick<Passage, 'fadeInMs' | 'fadeOutMs'> {
  const soft = options.excerpt === true;
  const usualIn = !cuts.intoMusic ? 0 : soft ? EXCERPT_FADE_IN_MS : DECLICK_MS;
  const usualOut = cuts.tailMs > 0 ? Math.min(cuts.tailMs, TAIL_FADE_MS) : soft && cuts.short ? EXCERPT_FADE_OUT_MS : 0;
  const fit = (asked: number | undefined, usual: number): number =>
    asked === undefined ? Math.min(usual, durationMs / 4) : Math.min(asked * 1000, durationMs);
  return { fadeInMs: fit(options.fadeIn, usualIn), fadeOutMs: fit(options.fadeOut, Math.max(DECLICK_MS, usualOut)) };
}

/** Where a passage cuts the song. */
export interface Cuts {
  intoMusic: boolean;
  short: boolean;
  /** How much of the tail it keeps. */
  tailMs: number;
}

/** Where a passage starts, and the most that it may last. `soundMs` is the earliest that it may start. */
export async function placePassage(
  song: Song,
  options: EditOptions,
  soundMs: number,
): Promise<[startMs: number, mostMs: number]> {
  const { start, excerpt, findChorus, snap, loops = 1, speed = 1 } = options;
  const [passMs, ruler] = [playingTimeMs(song), new Ruler(song, snap)];
  const mostMs = (options.duration ?? (excerpt ? EXCERPT_DURATION : Infinity)) * 1000;
  let chosenMs = start === undefined ? undefined : start * 1000;
  if (excerpt && passMs > mostMs) {
    chosenMs ??=
      markedChorusMs(song, soundSpanOf(song)) ?? (findChorus ? await foundChorusMs(song, mostMs) : undefined);
  }
  const wantedMs = Math.max(chosenMs ?? 0, soundMs);
  if (start && wantedMs >= passMs * loops) {
    const message = `The start, ${seconds(wantedMs * speed)}, is not before the song's end at ${seconds(passMs * loops * speed)}`;
    throw new RenderError('start-past-end', message, 'start');
  }
  if (!snap || passMs === 0) return [wantedMs, mostMs];
  const inItsPass = (ms: number, move: (ms: number) => number): number => ms - (ms % passMs) + move(ms % passMs);
  // The bar of the first sound is kept whole: an upbeat belongs to the tune.
  const barBefore = (ms: number): number => ruler.barsAround(ms)[0];
  const startMs = inItsPass(wantedMs, wantedMs > soundMs ? (ms) => ruler.nearestBar(ms) : barBefore);
  const barsMs = startMs + mostMs < passMs * loops ? inItsPass(startMs + mostMs, barBefore) - startMs : 0;
  return [startMs, barsMs > 1 ? barsMs : mostMs];
}

/** Decides what part of a song is played. Throws if it is none, or more than the limit. */
export async function planPassage(original: Song, options: PlaybackOptions, trim: boolean): Promise<Plan> {
  const { start, loops = 1, speed = 1, maxDuration = DEFAULT_MAX_DURATION } = options;
  const span = soundSpanOf(original);
  const closesGaps = loops > 1 && start === undefined && options.trim !== false;
  const song = span && closesGaps ? tightened(original, span) : original;
  const musicEndMs = playingTimeMs(song) * loops;
  const endMs = musicEndMs + tailMsOf(original, song, span);
  const soundMs = trim ? await firstSoundMs(song, options, maxDuration * 1000) : 0;
  const [startMs, mostMs] = await placePassage(song, options, soundMs);

  const durationMs = Math.min(mostMs, endMs - startMs);
  const musicMs = Math.min(durationMs, musicEndMs - startMs);
  if (musicMs > maxDuration * 1000) {
    const message = `The limit is ${maxDuration} s of audio; this would be ${seconds(musicMs)}. Ask for a part with start and duration`;
    throw new RenderError('limit-render-length', message);
  }
  const cuts = { intoMusic: startMs > soundMs, short: startMs + mostMs < musicEndMs, tailMs: durationMs - musicMs };
  const songMs = (msBetween(song, original.startTick, song.startTick) + startMs) * speed;
  return { song, startMs, durationMs, musicMs, songMs, ...fadesOf(options, durationMs, cuts) };
}
