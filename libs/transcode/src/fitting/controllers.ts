import { Clock, eventAt, EventKind, mapEvents, MidiController, type Song, type SongEvent } from '#formats';
import type { FittingLosses } from '../reports/fitting-codes.js';

/** Controllers that hold a level, so that only their latest value matters. Switches and data entry are not among them. */
const CONTINUOUS_CONTROLLERS = new Set([1, 2, 4, 5, 7, 8, 10, 11, 71, 74, 91, 93]);

interface Stream {
  /** The value and time of the last change that was kept. */
  value?: number;
  keptMs: number;
  /** The newest change, which a quick successor makes needless. */
  pending?: { row: number; ms: number; value: number };
}

function streamOf({ kind, data1, data2 }: SongEvent): { id: number; value: number } | undefined {
  if (kind === EventKind.Control && CONTINUOUS_CONTROLLERS.has(data1)) return { id: data1, value: data2 };
  if (kind === EventKind.KeyPressure) return { id: 256 + data1, value: data2 };
  if (kind === EventKind.PitchBend || kind === EventKind.ChannelPressure) return { id: 128 + kind, value: data1 };
  return undefined;
}

function keepPending(stream: Stream): void {
  if (stream.pending) [stream.value, stream.keptMs] = [stream.pending.value, stream.pending.ms];
  stream.pending = undefined;
}

/**
 * Drops controller changes that repeat a value, and thins ramps to about one change each `intervalMs`.
 * A ramp keeps its last value, and every note starts with the values that it had.
 */
export function thinControllers(song: Song, intervalMs: number, losses: FittingLosses): Song {
  const clock = new Clock(song.timing);
  const streams = song.parts.map(() => new Map<number, Stream>());
  const dropped = new Set<number>();
  let thinned = 0;
  for (let row = 0; row < song.events.length; row++) {
    const event = eventAt(song.events, row);
    const change = streamOf(event);
    if (event.kind === EventKind.Message) streams.forEach((ofPart) => ofPart.clear());
    else if (event.kind === EventKind.Control && event.data1 === MidiController.ResetControllers)
      streams[event.part].clear();
    else if (event.kind === EventKind.Note) streams[event.part].forEach(keepPending);
    if (!change) continue;

    const stream = streams[event.part].get(change.id) ?? { keptMs: -Infinity };
    streams[event.part].set(change.id, stream);
    const ms = clock.msAt(event.tick);
    if (stream.pending && (ms - stream.keptMs < intervalMs || ms === stream.pending.ms)) {
      dropped.add(stream.pending.row);
      thinned += Number(ms > stream.pending.ms);
      stream.pending = undefined;
    }
    keepPending(stream);
    if (change.value === stream.value) dropped.add(row);
    else stream.pending = { row, ms, value: change.value };
  }
  losses.add('controllers-thinned', `Controller changes less than ${intervalMs} ms apart were dropped`, thinned);
  if (dropped.size === 0) return song;
  return { ...song, events: mapEvents(song.events, (event, row) => (dropped.has(row) ? undefined : event)) };
}
