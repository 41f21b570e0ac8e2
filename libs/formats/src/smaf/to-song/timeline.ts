import { enforceLimit } from '../../core/index.js';
import type { SmafContext } from '../codes.js';
import {
  SMAF_TIME_BASES,
  smafChunkName,
  smafChunks,
  type SmafMasterTrack,
  type SmafPlayRange,
  type SmafSeekEntry,
  type SmafSequence,
  type SmafSoundTrack,
} from '../document.js';
import { flaggedPhrases } from '../info/seek.js';
import type { SmafEvent } from '../sequence/events.js';
import { smafEventAddresses } from '../sequence/sequence.js';

const FALLBACK_TICK_MS = 4;

export interface Span {
  startMs: number;
  stopMs: number;
}

/** A track's events in the order of playing, up to its end marker, with its start and stop points. */
export interface Timeline extends Span {
  events: SmafEvent[];
  /** The time of each event. */
  times: number[];
  tickMs: number;
  gateMs: number;
  /** The time of the last event. */
  endMs: number;
  phrases: (Span & { letter: string })[];
}

type Track = SmafSoundTrack | SmafMasterTrack;
type Report = (message: string) => void;

function timeBases(track: Track, context: SmafContext): { tickMs: number; gateMs: number } {
  const codes =
    track.kind === 'phraseTrack' ? [] : [track.durationBase, 'gateBase' in track ? track.gateBase : track.durationBase];
  const bases =
    track.kind === 'phraseTrack' ? [track.tickMs, track.tickMs] : codes.map((code) => SMAF_TIME_BASES[code]);
  if (!bases.every(Boolean)) {
    const message = `${smafChunkName(track)} has a reserved time base, which is taken as ${FALLBACK_TICK_MS} ms`;
    context.diagnostics.report('warning', 'smaf-time-base', track.offset ?? 0, message);
  }
  return { tickMs: bases[0] || FALLBACK_TICK_MS, gateMs: bases[1] || FALLBACK_TICK_MS };
}

/** Finds the event at a byte address; one past the last where the sequence ends. */
function eventFinder(sequence: SmafSequence, report: Report): (address: number, what: string) => number | undefined {
  let indexes: Map<number, number> | undefined;
  return (address, what) => {
    indexes ??= new Map(smafEventAddresses(sequence).map((start, index) => [start, index]));
    if (!indexes.has(address)) report(`${what} is at byte ${address} of the sequence, where no event starts`);
    return indexes.get(address);
  };
}

/** The events to play, with the start point, the stop point and the phrases as indexes into them. */
interface Order {
  events: SmafEvent[];
  start?: number;
  stop?: number;
  phrases: { letter: string; start: number; stop: number }[];
}

function storedOrder(sequence: SmafSequence, entries: readonly SmafSeekEntry[], report: Report): Order {
  const find = eventFinder(sequence, report);
  const order: Order = { events: sequence.events, phrases: [] };
  for (const entry of entries) {
    if (entry.type === 'phrase') {
      const [start, stop] = [entry.start, entry.stop].map((address) => find(address, `Phrase ${entry.letter}`));
      if (start !== undefined && stop !== undefined && start < stop)
        order.phrases.push({ letter: entry.letter, start, stop });
    } else if (entry.type !== 'list') {
      order[entry.type] = entry.width === 1 ? entry.address : find(entry.address, `The ${entry.type} point`);
    }
  }
  return order;
}

/** SMAF 4.4.1 c: the phrases in the order of the list. The start and stop points are places in that list. */
function listedOrder(stored: Order, letters: string, context: SmafContext, report: Report): Order {
  const defined = new Map(stored.phrases.map((phrase) => [phrase.letter, phrase]));
  const listed = [...letters].map((letter) => defined.get(letter));
  const count = listed.reduce((sum, phrase) => sum + (phrase ? phrase.stop - phrase.start : 0), 0);
  enforceLimit(context.limits, 'maxEvents', count);
  if (listed.includes(undefined)) report('The sub-sequence list names a phrase that is not defined');
  const order: Order = { events: [], phrases: [] };
  listed.forEach((phrase, place) => {
    const start = order.events.length;
    if (place === stored.start) order.start = start;
    if (place === stored.stop) order.stop = start;
    if (!phrase) return;
    for (let index = phrase.start; index < phrase.stop; index++) order.events.push(stored.events[index]);
    order.phrases.push({ letter: phrase.letter, start, stop: order.events.length });
  });
  return order;
}

function playingOrder(track: Track, context: SmafContext, report: Report): Order {
  const sequence = smafChunks(track, 'sequence').at(0);
  if (!sequence) {
    context.diagnostics.report(
      'warning',
      'smaf-no-sequence',
      track.offset ?? 0,
      `${smafChunkName(track)} has no sequence`,
    );
    return { events: [], phrases: [] };
  }
  const entries = smafChunks(track, 'seekInfo').at(0)?.entries ?? [];
  const stored = storedOrder(sequence, entries, report);
  if (track.kind === 'phraseTrack' || track.sequenceType !== 1) return stored;
  const list = entries.find((entry) => entry.type === 'list');
  return list ? listedOrder(stored, list.letters, context, report) : { ...stored, start: undefined, stop: undefined };
}

function spansOfRange(range: SmafPlayRange, tickMs: number): Span & Pick<Timeline, 'phrases'> {
  const span = ({ start, stop }: { start: number; stop: number }): Span => ({
    startMs: start * tickMs,
    stopMs: stop * tickMs,
  });
  const letters = flaggedPhrases(range.phraseFlags);
  return {
    ...span(range),
    phrases: range.phrases.map((phrase, index) => ({ letter: letters[index], ...span(phrase) })),
  };
}

export interface TimelineOptions {
  /** Whether play goes on after the last event until the last gate ends. */
  waitsForGates(lastEvent: SmafEvent | undefined): boolean;
  /** Takes the place of the track's own seek info. */
  range?: SmafPlayRange;
}

export function timelineOf(track: Track, context: SmafContext, options: TimelineOptions): Timeline {
  const seekOffset = (options.range ?? smafChunks(track, 'seekInfo').at(0) ?? track).offset ?? 0;
  const report: Report = (message) => context.diagnostics.report('warning', 'smaf-seek-point', seekOffset, message);
  const { tickMs, gateMs } = timeBases(track, context);
  const order = playingOrder(track, context, report);
  const times: number[] = [];
  let [endMs, lastGateEnd] = [0, 0];
  for (const event of order.events) {
    times.push((endMs += event.delta * tickMs));
    if ('gate' in event) lastGateEnd = Math.max(lastGateEnd, endMs + event.gate * gateMs);
    if (event.type === 'end') break;
  }
  const events = order.events.slice(0, times.length);
  // An address is that of a duration, so its time is that of the event before.
  const timeAt = (index: number): number => times[Math.min(index, times.length) - 1] ?? 0;
  const overMs = options.waitsForGates(events.at(-1)) ? Math.max(endMs, lastGateEnd) : endMs;
  const spans = options.range
    ? spansOfRange(options.range, tickMs)
    : {
        startMs: timeAt(order.start ?? 0),
        stopMs: order.stop === undefined ? overMs : timeAt(order.stop),
        phrases: order.phrases.map(({ letter, start, stop }) => ({
          letter,
          startMs: timeAt(start),
          stopMs: timeAt(stop),
        })),
      };
  const timeline = { events, times, tickMs, gateMs, endMs, ...spans, stopMs: Math.min(spans.stopMs, overMs) };
  if (timeline.startMs < timeline.stopMs || (timeline.startMs === 0 && overMs === 0)) return timeline;
  report('The start point is not before the stop point, so the whole track is played');
  return { ...timeline, startMs: 0, stopMs: overMs };
}
