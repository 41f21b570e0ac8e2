import { Controller } from '../controllers.js';
import { EventKind, eventsOf, eventTableOf, PITCH_STEPS_PER_KEY, type SongEvent } from '../events.js';
import type { Song } from '../song.js';
import { Clock } from '../timing.js';
import { mapInState, usesController } from './settings.js';

const PORTAMENTO: readonly number[] = [Controller.PortamentoTime, Controller.Portamento, Controller.PortamentoControl];
const MOST_STEPS = 256;
/** Past this many steps in a song, notes play at their own pitch. */
const MOST_STEPS_IN_ALL = 1_000_000;

/** No standard gives the time. This doubles every 16 steps, from 150 ms at 32, and is in proportion below that. */
function msPerOctave(portamentoTime: number): number {
  return portamentoTime < 32 ? (150 * portamentoTime) / 32 : 150 * 2 ** ((portamentoTime - 32) / 16);
}

interface Glide {
  note: SongEvent;
  fromKey: number;
  lengthMs: number;
  /** Where the part's next note starts: only its newest note can be moved. */
  untilTick: number;
}

function* stepsOf({ note, fromKey, lengthMs, untilTick }: Glide, clock: Clock, stepMs: number): Generator<SongEvent> {
  const [startMs, endTick] = [clock.msAt(note.tick), Math.min(note.tick + note.duration, untilTick)];
  const heardMs = Math.min(lengthMs, clock.msAt(endTick) - startMs);
  const steps = Math.min(MOST_STEPS, Math.ceil(heardMs / stepMs));
  // A note that is held on under the next has to arrive.
  const arrives = heardMs === lengthMs || note.tick + note.duration > untilTick;
  for (let step = 0; step <= steps && steps > 0; step++) {
    const ms = (heardMs * step) / steps;
    const key = step === steps && arrives ? note.data1 : fromKey + ((note.data1 - fromKey) * ms) / lengthMs;
    const tick = Math.min(untilTick - 1, Math.round(clock.tickAt(startMs + ms)));
    yield {
      ...note,
      tick,
      kind: EventKind.NotePitch,
      data1: Math.round(key * PITCH_STEPS_PER_KEY),
      data2: 0,
      duration: 0,
    };
  }
}

/** Turns portamento into steps of `NotePitch`, `stepMs` apart. Of a chord, only the last note glides. */
export function withGlides(song: Song, stepMs: number): Song {
  const switchesOn = usesController(song, Controller.Portamento, (value) => value >= 64);
  if (!switchesOn && !usesController(song, Controller.PortamentoControl, () => true)) return song;
  const glides: Glide[] = [];
  const parts = song.parts.map((): { last?: Glide; source?: number } => ({}));
  const plain = mapInState(song, (event, { channel, role }) => {
    const { kind, data1, tick } = event;
    const part = parts[event.part];
    if (kind === EventKind.Control && data1 === Controller.PortamentoControl) part.source = event.data2;
    if (kind !== EventKind.Note) return kind === EventKind.Control && PORTAMENTO.includes(data1) ? undefined : event;
    const { last, source } = part;
    const lastKey = last?.note.tick === tick ? last.fromKey : last?.note.data1;
    const fromKey = source ?? (channel.isDown(Controller.Portamento) ? lastKey : undefined) ?? data1;
    const lengthMs = (Math.abs(data1 - fromKey) / 12) * msPerOctave(channel.controllers[Controller.PortamentoTime]);
    if (last) last.untilTick = tick;
    [part.last, part.source] = [{ note: event, fromKey, lengthMs, untilTick: Infinity }, undefined];
    if (lengthMs > 0 && role === 'melodic') glides.push(part.last);
    return event;
  });
  const [clock, events] = [new Clock(song.timing), [...eventsOf(plain.events)]];
  for (const glide of glides) {
    if (events.length < plain.events.length + MOST_STEPS_IN_ALL) events.push(...stepsOf(glide, clock, stepMs));
  }
  return { ...plain, events: eventTableOf(events) };
}
