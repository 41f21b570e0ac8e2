// From tracks of deltas to one list of events at the song's ticks.
import { EventBudget } from '../core/limits.js';
import { Clock, type TempoChange, type Timing } from '../song/timing.js';
import type { MfiContext } from './codes.js';
import {
  MFI_TEMPO_RANGE,
  MfiCommand,
  mfiCommandOf,
  type MfiDocument,
  type MfiEvent,
  mfiTracks,
  TIMEBASES,
} from './document.js';
import { endsTrack } from './read.js';

const DEFAULTS = { timebase: 48, tempo: 125 };
/** Every timebase divides it. */
const COMMON_TIMEBASE = 1920;
const TICKS_PER_WAIT = 256;

/** `tick` counts the file's own ticks, whatever their timebase. */
export interface TimedEvent {
  tick: number;
  track: number;
  event: MfiEvent;
}

const isLoopPoint = (event: MfiEvent): boolean => mfiCommandOf(event) === MfiCommand.Loop;

/** All events as stored. At one tick a track with loop points comes first, so that they part the others cleanly. */
export function mergedEvents(document: MfiDocument): TimedEvent[] {
  const tracks = mfiTracks(document).map(({ events }, track) => {
    let next = 0;
    return events.map((event): TimedEvent => {
      const tick = next + event.delta;
      next = tick + (mfiCommandOf(event) === MfiCommand.Wait ? TICKS_PER_WAIT * event.data[0] : 0);
      return { tick, track, event };
    });
  });
  const hasLoops = (events: TimedEvent[]): number => Number(events.some(({ event }) => isLoopPoint(event)));
  return tracks
    .toSorted((a, b) => hasLoops(b) - hasLoops(a))
    .flat()
    .sort((a, b) => a.tick - b.tick);
}

export function loopPointOf({ data: [byte] }: MfiEvent): { id: number; jumps: number; isEnd: boolean } {
  return { id: byte >> 6, jumps: (byte >> 2) & 15, isEnd: (byte & 3) === 1 };
}

/** A loop moves all tracks, so one that several tracks state counts once. */
function withoutEchoedLoopPoints(events: TimedEvent[]): TimedEvent[] {
  const firstTracks = new Map<string, number>();
  return events.filter(({ tick, track, event }) => {
    if (!isLoopPoint(event)) return true;
    const point = `${tick} ${event.data[0]}`;
    if (!firstTracks.has(point)) firstTracks.set(point, track);
    return firstTracks.get(point) === track;
  });
}

/** Plays loops out. Only the two points of an endless loop stay among the events. */
export function withLoopsPlayed(stored: TimedEvent[], context: MfiContext): TimedEvent[] {
  const events = withoutEchoedLoopPoints(stored);
  const budget = new EventBudget(context);
  const played: TimedEvent[] = [];
  const starts = new Map<number, { index: number; at: TimedEvent }>();
  const jumpsLeft = new Map<number, number>();
  const endless: TimedEvent[] = [];
  let shift = 0;
  for (let index = 0; index < events.length; index++) {
    const timed = shift === 0 ? events[index] : { ...events[index], tick: events[index].tick + shift };
    if (!isLoopPoint(timed.event)) {
      played.push(timed);
      continue;
    }
    const { id, jumps, isEnd } = loopPointOf(timed.event);
    const start = starts.get(id);
    const left = jumpsLeft.get(index) ?? jumps;
    if (!isEnd) starts.set(id, { index, at: timed });
    else if (!start || start.index > index) {
      context.diagnostics.report('warning', 'mfi-bad-event', timed.event.offset, `Loop ${id} ends, and never started`);
    } else if (jumps === 0) {
      context.diagnostics.report(
        'info',
        'mfi-endless-loop',
        timed.event.offset,
        'A loop is endless, and is played once',
      );
      if (endless.length === 0) endless.push(start.at, timed);
    } else if (left === 0) jumpsLeft.delete(index);
    else {
      budget.spend(index - start.index, timed.event.offset);
      jumpsLeft.set(index, left - 1);
      shift += events[index].tick - events[start.index].tick;
      index = start.index;
    }
  }
  return [...played, ...endless];
}

export interface MfiTiming {
  timing: Timing;
  /** The song's tick for one of the file's. */
  songTick(tick: number): number;
  /** The song's tick of the latest End of Track. */
  endTick: number;
}

interface Pace {
  tick: number;
  timebase: number;
  tempo: number;
}

function paceAfter(pace: Pace, { tick, event }: TimedEvent): Pace | undefined {
  const { slowest, fastest } = MFI_TEMPO_RANGE;
  if (event.kind === 'note') return pace;
  if (mfiCommandOf(event) === MfiCommand.TempoChange) {
    return { ...pace, tick, tempo: Math.max(slowest, Math.min(fastest, pace.tempo + ((event.data[0] << 24) >> 24))) };
  }
  if (mfiCommandOf(event) !== MfiCommand.Tempo) return pace;
  const [timebase, tempo] = [TIMEBASES.at(event.command & 15), event.data[0]];
  // MIDI cannot say a tempo under 4.
  return timebase && tempo >= 4 ? { tick, timebase, tempo } : undefined;
}

export function timingOf(events: readonly TimedEvent[], context?: MfiContext): MfiTiming {
  const paces: Pace[] = [{ tick: 0, ...DEFAULTS }];
  for (const timed of events) {
    const last = paces[paces.length - 1];
    const pace = paceAfter(last, timed);
    if (!pace) context?.diagnostics.report('warning', 'mfi-bad-event', timed.event.offset, 'The tempo is impossible');
    else if (pace !== last) paces[paces.length - Number(pace.tick === last.tick)] = pace;
  }
  const ticksPerQuarter = paces.every(({ timebase }) => timebase === paces[0].timebase)
    ? paces[0].timebase
    : COMMON_TIMEBASE;
  // A clock whose "milliseconds" are the song's ticks.
  const scale = new Clock({
    ticksPerQuarter: 1,
    tempos: paces.map(({ tick, timebase }) => ({ tick, microsPerQuarter: (1000 * ticksPerQuarter) / timebase })),
    metrical: true,
  });
  const songTick = (tick: number): number => scale.msAt(tick);
  const tempos = paces.map(({ tick, tempo }): TempoChange => ({
    tick: songTick(tick),
    microsPerQuarter: Math.round(60e6 / tempo),
  }));
  const end = events.findLast(({ event }) => endsTrack(event)) ?? events.at(-1);
  return { timing: { ticksPerQuarter, tempos, metrical: true }, songTick, endTick: songTick(end?.tick ?? 0) };
}
