import {
  DRUM_CHANNEL,
  eventAt,
  EventKind,
  EventTableBuilder,
  instrumentsByRow,
  type Part,
  type Role,
  type Song,
  type SongEvent,
  type SongMessage,
} from '#formats';

const CHANNELS = 16;

/** A note of the new song. */
export interface RecastNote {
  tick: number;
  duration: number;
  /** Index into the new instruments. */
  instrument: number;
  key: number;
  velocity: number;
}

/** An event, and if it is a note, the instrument that must be selected for it. */
type CastEvent = SongEvent & { instrument?: number };

/**
 * The parts that each part becomes, by role. A player has General MIDI drums on one channel only, so a part that
 * mixes them with other sounds gets a twin. The first role keeps the part's index.
 */
class PartSplitter {
  readonly parts: Part[];
  private readonly byRole: Map<Role, number>[];
  private readonly takenChannels: Set<number>;

  constructor(private readonly originals: readonly Part[]) {
    this.parts = [...originals];
    this.byRole = originals.map(() => new Map<Role, number>());
    this.takenChannels = new Set(originals.map(({ channel }) => channel));
  }

  partFor(source: number, role: Role, instrument: number): number {
    const known = this.byRole[source].get(role);
    if (known !== undefined) return known;
    const isTwin = this.byRole[source].size > 0;
    const part = isTwin ? this.parts.length : source;
    this.parts[part] = {
      ...this.originals[source],
      role,
      instrument,
      ...(isTwin && { channel: this.channelFor(role) }),
    };
    this.byRole[source].set(role, part);
    return part;
  }

  partsOf(source: number): number[] {
    return this.byRole[source].size > 0 ? [...this.byRole[source].values()] : [source];
  }

  private channelFor(role: Role): number {
    if (role === 'drums') return DRUM_CHANNEL;
    let channel = 0;
    while (this.takenChannels.has(channel) || channel % CHANNELS === DRUM_CHANNEL) channel++;
    this.takenChannels.add(channel);
    return channel;
  }
}

function forTwins(message: SongMessage, splitter: PartSplitter): SongMessage {
  if (message.type === 'scaleTuning') {
    return { ...message, parts: message.parts.flatMap((part) => splitter.partsOf(part)) };
  }
  if (message.type !== 'polyphony') return message;
  const priorities = message.priorities.flatMap((each) =>
    splitter.partsOf(each.part).map((part) => ({ ...each, part })),
  );
  return { ...message, priorities };
}

/** The events in order, with an `Instrument` event before each note that needs one. */
function withSelections(events: CastEvent[], parts: readonly Part[]): Song['events'] {
  const selected = parts.map((part) => part.instrument);
  const table = new EventTableBuilder(events.length);
  for (const event of events.sort((a, b) => a.tick - b.tick)) {
    const { tick, part, instrument = selected[part] } = event;
    if (instrument !== selected[part]) table.add(tick, EventKind.Instrument, part, instrument);
    selected[part] = instrument;
    table.addEvent(event);
  }
  return table.finish();
}

/**
 * The song with other instruments, and with the notes in `changed` in place of the notes and clips in those rows.
 * The old instruments must keep their indexes, and glides must be pitch bends already.
 */
export function recastSong(
  song: Song,
  instruments: Song['instruments'],
  changed: ReadonlyMap<number, RecastNote[]>,
): Song {
  const splitter = new PartSplitter(song.parts);
  // All notes are placed first, because a twin needs the controllers from before its first note.
  const notesByRow = Array.from(instrumentsByRow(song), (playing, row) => {
    const { kind, tick, duration, part, data1, data2 } = eventAt(song.events, row);
    if (kind !== EventKind.Note && kind !== EventKind.Clip) return undefined;
    const notes = changed.get(row) ?? [{ tick, duration, instrument: playing, key: data1, velocity: data2 }];
    return notes.map(({ key, velocity, ...note }): CastEvent => {
      const cast = splitter.partFor(part, instruments[note.instrument].role, note.instrument);
      return { ...note, kind: EventKind.Note, part: cast, data1: key, data2: velocity };
    });
  });
  const events = notesByRow.flatMap((notes, row): CastEvent[] => {
    const event = eventAt(song.events, row);
    if (notes || event.kind === EventKind.Instrument) return notes ?? [];
    if (event.kind === EventKind.Message) return [event];
    return splitter.partsOf(event.part).map((part) => ({ ...event, part }));
  });
  const { parts } = splitter;
  const messages = song.messages.map((message) => forTwins(message, splitter));
  return { ...song, parts, instruments, messages, clips: [], events: withSelections(events, parts) };
}
