import {
  EventKind,
  eventsOf,
  EventTableBuilder,
  instrumentsByRow,
  type Part,
  type Song,
  type SongEvent,
} from '#formats';

/** A note of the new song. */
export interface RecastNote extends Pick<SongEvent, 'tick' | 'duration'> {
  /** Index into the new instruments. */
  instrument: number;
  key: number;
  velocity: number;
}

const CHANNELS = 16;
const DRUM_CHANNEL = 9;

/**
 * The parts that each part becomes, by role. A player has General MIDI drums on one channel only, so a part that
 * mixes them with other sounds gets a twin. The first role keeps the part's index.
 */
function splitParts(
  song: Song,
  roleOf: (note: RecastNote) => Part['role'],
  recast: ReadonlyMap<number, RecastNote[]>,
): { parts: Part[]; byRole: Map<Part['role'], number>[] } {
  const parts = [...song.parts];
  const byRole = song.parts.map(() => new Map<Part['role'], number>());
  const taken = new Set([DRUM_CHANNEL, ...parts.map(({ channel }) => channel)]);
  const freeChannel = (): number => {
    let channel = 0;
    while (taken.has(channel) || channel % CHANNELS === DRUM_CHANNEL) channel++;
    taken.add(channel);
    return channel;
  };
  for (const [row, notes] of recast) {
    const source = song.events.part[row];
    for (const note of notes) {
      const role = roleOf(note);
      if (byRole[source].has(role)) continue;
      const index = byRole[source].size === 0 ? source : parts.length;
      const original = song.parts[source];
      const channel = index === source ? original.channel : role === 'drums' ? DRUM_CHANNEL : freeChannel();
      parts[index] = { ...original, role, channel, instrument: note.instrument };
      byRole[source].set(role, index);
    }
  }
  return { parts, byRole };
}

/**
 * The song with other instruments, and with the notes in `changed` in place of the notes and clips in those rows.
 * The old instruments must keep their indexes.
 */
export function recastSong(
  song: Song,
  instruments: Song['instruments'],
  changed: ReadonlyMap<number, RecastNote[]>,
): Song {
  const playing = instrumentsByRow(song);
  const recast = new Map<number, RecastNote[]>();
  for (let row = 0; row < song.events.length; row++) {
    const { kind, tick, duration, data1, data2 } = song.events;
    const same = {
      tick: tick[row],
      duration: duration[row],
      instrument: playing[row],
      key: data1[row],
      velocity: data2[row],
    };
    if (kind[row] === EventKind.Note || kind[row] === EventKind.Clip) recast.set(row, changed.get(row) ?? [same]);
  }
  const roleOf = (note: RecastNote): Part['role'] => instruments[note.instrument].role;
  const { parts, byRole } = splitParts(song, roleOf, recast);
  const twinsOf = (part: number): number[] => (byRole[part].size > 0 ? [...byRole[part].values()] : [part]);

  const events: SongEvent[] = [];
  const newest = song.parts.map((_, part) => part);
  const started: (RecastNote & { order: number })[] = [];
  let row = 0;
  for (const event of eventsOf(song.events)) {
    const notes = recast.get(row++);
    if (event.kind === EventKind.Message) events.push(event);
    else if (event.kind === EventKind.NotePitch) events.push({ ...event, part: newest[event.part] });
    else if (!notes && event.kind !== EventKind.Instrument)
      events.push(...twinsOf(event.part).map((part) => ({ ...event, part })));
    for (const note of notes ?? []) {
      const part = (newest[event.part] = byRole[event.part].get(roleOf(note)) ?? event.part);
      started.push({ ...note, order: events.length });
      events.push({
        tick: note.tick,
        kind: EventKind.Note,
        part,
        data1: note.key,
        data2: note.velocity,
        duration: note.duration,
      });
    }
  }

  const instrumentOf = new Map(started.map(({ order, instrument }) => [events[order], instrument]));
  const selected = parts.map((part) => part.instrument);
  const table = new EventTableBuilder(events.length);
  for (const event of events.sort((a, b) => a.tick - b.tick)) {
    const instrument = instrumentOf.get(event);
    if (instrument !== undefined && instrument !== selected[event.part]) {
      table.add(event.tick, EventKind.Instrument, event.part, (selected[event.part] = instrument));
    }
    table.addEvent(event);
  }
  const messages = song.messages.map((message) => {
    if (message.type === 'scaleTuning') return { ...message, parts: message.parts.flatMap(twinsOf) };
    if (message.type !== 'polyphony') return message;
    return {
      ...message,
      priorities: message.priorities.flatMap((entry) => twinsOf(entry.part).map((part) => ({ ...entry, part }))),
    };
  });
  return { ...song, parts, instruments, messages, clips: [], events: table.finish() };
}
