import type { TimeSignature } from '../annotations.js';
import { type Beat, findBars, findBeat, gridPosition, onsetsOf } from '../beat.js';
import { playedNotes } from '../played-notes.js';
import { lastTickOf, type Song } from '../song.js';
import { Clock, type TempoChange, type Timing } from '../timing.js';
import { moveTicks } from './timeline.js';

/** Fine enough that no event moves by more than about half a millisecond. */
const TICKS_PER_QUARTER = 960;
const SLOWEST_MICROS_PER_QUARTER = 0xffffff;
/** A silence shorter than this is rounding, and gets no bar of its own. */
const SHORTEST_LEAD_IN_MS = 8;

/** Builds a tempo map from left to right, carrying each rounding error into the next stretch. */
class TempoMap {
  readonly tempos: TempoChange[] = [];
  tick = 0;
  private ms = 0;

  /** Makes the time from here to `ms` last `ticks`. */
  stretchTo(ms: number, ticks: number): void {
    if (ticks <= 0 || ms <= this.ms) return;
    const microsPerQuarter = this.continueAt(((ms - this.ms) * 1000 * TICKS_PER_QUARTER) / ticks);
    this.ms += (ticks * microsPerQuarter) / TICKS_PER_QUARTER / 1000;
    this.tick += ticks;
  }

  /** Sets the tempo from here on, and returns it as it is stored. */
  continueAt(wanted: number): number {
    const microsPerQuarter = Math.min(SLOWEST_MICROS_PER_QUARTER, Math.max(1, Math.round(wanted)));
    if (this.tempos.at(-1)?.tick === this.tick) this.tempos.pop();
    if (this.tempos.at(-1)?.microsPerQuarter !== microsPerQuarter)
      this.tempos.push({ tick: this.tick, microsPerQuarter });
    return microsPerQuarter;
  }

  /** Goes on to `ms` at a given tempo. */
  runTo(ms: number, microsPerQuarter: number): void {
    const stored = this.continueAt(microsPerQuarter);
    const ticks = Math.max(0, Math.round(((ms - this.ms) * 1000 * TICKS_PER_QUARTER) / stored));
    this.ms += (ticks * stored) / TICKS_PER_QUARTER / 1000;
    this.tick += ticks;
  }
}

interface Notation {
  tempos: TempoChange[];
  timeSignatures?: TimeSignature[];
}

function statedNotation(song: Song, clock: Clock): Notation {
  const map = new TempoMap();
  const stated = song.statedTempos;
  stated.forEach(({ microsPerQuarter }, index) => {
    if (index + 1 < stated.length) map.runTo(clock.msAt(stated[index + 1].tick), microsPerQuarter);
    else map.continueAt(microsPerQuarter);
  });
  return { tempos: map.tempos };
}

/** Authors set whole numbers of beats a minute: takes one where the whole song cannot tell the difference. */
function roundedPeriod({ periodMs }: Beat, lengthMs: number): number {
  const rounded = 60_000 / Math.round(60_000 / periodMs);
  return (Math.abs(rounded - periodMs) / periodMs) * lengthMs < 3 ? rounded : periodMs;
}

/** The silence before the first note becomes whole bars at a tempo of their own, so that nothing moves in time. */
function inferredNotation(song: Song, clock: Clock): Notation {
  const onsets = onsetsOf(playedNotes(song).filter((note) => note.tick >= song.startTick));
  const beat = findBeat(onsets);
  if (!beat) return { tempos: [] };
  const { beatsPerBar, downbeat } = findBars(onsets, beat);
  const barTicks = beatsPerBar * TICKS_PER_QUARTER;
  const ticksIn = (ms: number): number => (ms / beat.periodMs) * TICKS_PER_QUARTER;
  const firstBeats = (onsets[0].ms - downbeat.phaseMs) / beat.periodMs;
  const firstPosition = gridPosition(downbeat, onsets[0].ms) ?? Math.floor(firstBeats * 4) / 4;
  const firstMs = downbeat.phaseMs + firstPosition * beat.periodMs;
  const intoBar = ((Math.round(firstPosition * TICKS_PER_QUARTER) % barTicks) + barTicks) % barTicks;

  const map = new TempoMap();
  const startMs = clock.msAt(song.startTick);
  if (startMs > 0) map.stretchTo(startMs, Math.max(1, Math.round(ticksIn(startMs) / barTicks)) * barTicks);
  const timeSignatures: TimeSignature[] = [{ tick: 0, numerator: beatsPerBar, denominator: 4 }];
  if (firstMs - startMs >= SHORTEST_LEAD_IN_MS) {
    const bars = Math.max(intoBar === 0 ? 1 : 0, Math.round((ticksIn(firstMs - startMs) - intoBar) / barTicks));
    map.stretchTo(firstMs, bars * barTicks + intoBar);
  } else if (intoBar > 0) {
    // An upbeat with no silence before it: the first bar is a short one.
    const denominator = [4, 8].find((unit) => (intoBar * unit) % (4 * TICKS_PER_QUARTER) === 0) ?? 16;
    const unitTicks = (4 * TICKS_PER_QUARTER) / denominator;
    const numerator = Math.max(1, Math.round((barTicks - intoBar) / unitTicks));
    timeSignatures.splice(map.tick === 0 ? 0 : 1, 1, { tick: map.tick, numerator, denominator });
    timeSignatures.push({ tick: map.tick + numerator * unitTicks, numerator: beatsPerBar, denominator: 4 });
  }
  map.continueAt(roundedPeriod(beat, onsets[onsets.length - 1].ms - firstMs) * 1000);
  return { tempos: map.tempos, timeSignatures };
}

/**
 * Gives a song that only counts clock time a tempo and bars: those that it states, or else those that its notes imply.
 * Every event keeps its time to within half a tick. A song that has bars already is returned as it is.
 */
export function alignToBars(song: Song): Song {
  if (song.timing.metrical) return song;
  const before = new Clock(song.timing);
  const notation = song.statedTempos.length > 0 ? statedNotation(song, before) : inferredNotation(song, before);
  const timing: Timing = { ticksPerQuarter: TICKS_PER_QUARTER, tempos: notation.tempos, metrical: true };
  const after = new Clock(timing);
  const moved = moveTicks(song, (tick) => Math.round(after.tickAt(before.msAt(tick))));
  const timeSignatures = moved.timeSignatures.length > 0 ? moved.timeSignatures : (notation.timeSignatures ?? []);
  // Rounding can lengthen a note of no length by a tick.
  const endTick =
    lastTickOf(song.events) <= song.endTick ? Math.max(moved.endTick, lastTickOf(moved.events)) : moved.endTick;
  return { ...moved, timing, statedTempos: [], timeSignatures, endTick };
}

/** The bar lines on either side of a time, both in milliseconds from tick 0. A new metre starts a bar. */
export function barFinder(source: Song): (ms: number) => [before: number, after: number] {
  const { timing, timeSignatures } = alignToBars(source);
  const clock = new Clock(timing);
  return (ms) => {
    // Half a tick keeps a time that is on a bar line from falling just before it.
    const tick = clock.tickAt(ms) + 0.5;
    const metre = timeSignatures.findLast((each) => each.tick <= tick) ?? { tick: 0, numerator: 4, denominator: 4 };
    const barTicks = Math.max(1, (4 * timing.ticksPerQuarter * metre.numerator) / metre.denominator);
    const before = tick - ((tick - metre.tick) % barTicks);
    const after = Math.min(before + barTicks, timeSignatures.find((each) => each.tick > tick)?.tick ?? Infinity);
    return [clock.msAt(before), clock.msAt(after)];
  };
}
