import {
  barFinder,
  changeSpeed,
  Clock,
  DEFAULT_LIMITS,
  enforceLimit,
  markedLoop,
  playedSection,
  playingTimeMs,
  repeatSection,
  type Section,
  type Song,
  transposeSong,
} from '#formats';
import { checkParts } from './check-options.js';
import { RenderError } from './codes.js';
import type { EditOptions } from './edit-options.js';
import { isRecording } from './sounds.js';

const USUAL_SECTION_LOOPS = 2;
/** What a repeat costs beside its events. */
const EVENTS_IN_A_JOIN = 32;

/** Times in milliseconds from a song's start point, as ticks and as bar lines. */
export class Ruler {
  private readonly clock: Clock;
  private readonly originMs: number;
  private readonly bars?: ReturnType<typeof barFinder>;

  constructor(
    private readonly song: Song,
    snap: boolean = false,
  ) {
    this.clock = new Clock(song.timing);
    this.originMs = this.clock.msAt(song.startTick);
    if (snap) this.bars = barFinder(song);
  }

  msAt(tick: number): number {
    return this.clock.msAt(tick) - this.originMs;
  }

  tickAt(ms: number): number {
    return Math.min(playedSection(this.song).to, Math.round(this.clock.tickAt(this.originMs + ms)));
  }

  /** The bar lines on either side, or the time itself where nothing snaps. */
  barsAround(ms: number): number[] {
    return this.bars?.(this.originMs + ms).map((bar) => Math.max(0, bar - this.originMs)) ?? [ms, ms];
  }

  nearestBar(ms: number): number {
    const [before, after] = this.barsAround(ms);
    return ms - before <= after - ms || after >= playingTimeMs(this.song) ? before : after;
  }
}

/** Throws before so many repeats of a section are written out that they would fill memory. */
export function enforceRepeatLimit(song: Song, { from, to }: Section, times: number): void {
  const { lyrics, chords, marks, timing, statedTempos, timeSignatures, keySignatures, graphics } = song;
  const lists = [lyrics, chords, marks, timing.tempos, statedTempos, timeSignatures, keySignatures, graphics?.objects];
  const events = song.events.tick.filter((tick) => tick >= from && tick <= to).length;
  const each = lists.reduce((sum, list) => sum + (list?.length ?? 0), events + EVENTS_IN_A_JOIN * song.parts.length);
  if (times > 1) enforceLimit(DEFAULT_LIMITS, 'maxEvents', each * times);
}

function loopOf(song: Song, { loopStart, loopEnd, loopMarks, snap }: EditOptions): Section | undefined {
  const marked = loopMarks ? markedLoop(song) : undefined;
  if (loopStart === undefined && loopEnd === undefined) return marked;
  const [ruler, usual, lengthMs] = [new Ruler(song, snap), marked ?? playedSection(song), playingTimeMs(song)];
  const tickAt = (seconds: number): number =>
    ruler.tickAt(1000 * seconds < lengthMs ? ruler.nearestBar(1000 * seconds) : lengthMs);
  const from = loopStart === undefined ? usual.from : tickAt(loopStart);
  const to = loopEnd === undefined ? usual.to : tickAt(loopEnd);
  if (from < to) return { from, to };
  const message = `The section from loopStart to loopEnd is empty; the song lasts ${Math.round(lengthMs) / 1000} s`;
  throw new RenderError('invalid-option', message, 'loopStart');
}

function refuseForRecording(song: Song, { transpose = 0, speed = 1, snap }: EditOptions): void {
  const [option] =
    Object.entries({ transpose: transpose !== 0, speed: speed !== 1, snap }).find(([, isAsked]) => isAsked) ?? [];
  if (!option || !isRecording(song)) return;
  throw new RenderError('not-for-recordings', `The option ${option} needs notes, and this is a recording`, option);
}

/** The song in its new key and tempo with its loop section written out, and the options that then choose a passage. */
export function arranged<Options extends EditOptions>(source: Song, options: Options): [Song, Options] {
  const { transpose = 0, speed = 1, start, loops = USUAL_SECTION_LOOPS, excerpt, findChorus } = options;
  checkParts(source, options);
  refuseForRecording(source, options);
  const loop = loopOf(source, options);
  if (loop) enforceRepeatLimit(source, loop, loops);
  const song = changeSpeed(transposeSong(loop ? repeatSection(source, loop, loops) : source, transpose), speed);
  return [
    song,
    { ...options, start: start && start / speed, excerpt: findChorus || excerpt, ...(loop && { loops: 1 }) },
  ];
}
