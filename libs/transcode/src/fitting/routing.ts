import {
  ChannelState,
  EventKind,
  eventsOf,
  EventTableBuilder,
  LEVEL_LAWS,
  type Song,
  type SongEvent,
  type SongMessage,
} from '#formats';
import type { FittingLosses } from '../reports/fitting-codes.js';

/** Which new part plays each note and clip. */
export interface Routing {
  /** For each new part, the old part that it is named after, and whose controllers win when two play at once. */
  hosts: readonly number[];
  /** The new part for the note or clip in a row; undefined drops it. */
  destinationOf(row: number): number | undefined;
}

interface Source {
  state: ChannelState;
  instrument: number;
  newestDestination?: number;
}

interface Destination {
  state: ChannelState;
  instrument: number;
  /** The old part whose controllers it follows now. */
  owner: number;
  ownerSoundsUntil: number;
}

class Router {
  readonly events: EventTableBuilder;
  sharedNotes = 0;
  private readonly sources: Source[];
  private readonly destinations: Destination[];
  private readonly visited: Set<number>[];

  constructor(
    private readonly song: Song,
    private readonly routing: Routing,
  ) {
    this.events = new EventTableBuilder(song.events.length);
    this.sources = song.parts.map(({ instrument }) => ({ state: new ChannelState(), instrument }));
    this.destinations = routing.hosts.map((owner) => ({
      state: new ChannelState(),
      instrument: song.parts[owner].instrument,
      owner,
      ownerSoundsUntil: 0,
    }));
    this.visited = song.parts.map(() => new Set());
    routing.hosts.forEach((host, part) => this.visited[host].add(part));
  }

  route(event: SongEvent, row: number): void {
    const source = this.sources[event.part];
    switch (event.kind) {
      case EventKind.Message:
        if (this.song.messages[event.data1].type === 'reset') this.reset();
        this.events.addEvent({ ...event, part: 0 });
        return;
      case EventKind.Note:
      case EventKind.Clip:
        source.newestDestination = this.routing.destinationOf(row);
        if (source.newestDestination !== undefined) this.play(event, source.newestDestination);
        return;
      case EventKind.NotePitch:
        if (source.newestDestination !== undefined) this.send(event, source.newestDestination);
        return;
      default:
        if (event.kind === EventKind.Instrument) source.instrument = event.data1;
        source.state.apply(event);
        for (const part of this.visited[event.part]) {
          if (this.destinations[part].owner === event.part) this.send(event, part);
        }
    }
  }

  /** The new parts that an old one has played on. */
  destinationsOf(part: number): number[] {
    return [...(this.visited[part] ?? [])];
  }

  private reset(): void {
    for (const channel of [...this.sources, ...this.destinations]) channel.state = new ChannelState();
  }

  private send(event: SongEvent, part: number): void {
    const destination = this.destinations[part];
    if (event.kind === EventKind.Instrument) destination.instrument = event.data1;
    destination.state.apply(event);
    this.events.addEvent({ ...event, part });
  }

  private play(note: SongEvent, part: number): void {
    const source = this.sources[note.part];
    const destination = this.destinations[part];
    this.visited[note.part].add(part);
    const mayTakeOver = destination.ownerSoundsUntil <= note.tick || this.routing.hosts[part] === note.part;
    if (destination.owner !== note.part && mayTakeOver) {
      for (const change of destination.state.changesTo(source.state, note.tick, part)) this.send(change, part);
      destination.owner = note.part;
    }
    if (destination.instrument !== source.instrument) {
      this.send({ ...note, kind: EventKind.Instrument, data1: source.instrument, data2: 0, duration: 0 }, part);
    }
    if (destination.owner === note.part) {
      destination.ownerSoundsUntil = Math.max(destination.ownerSoundsUntil, note.tick + note.duration);
      this.send(note, part);
      return;
    }
    // A guest cannot move the owner's volume, so its velocity makes up the difference.
    const scale =
      (source.state.gain / Math.max(destination.state.gain, 1e-4)) **
      (1 / LEVEL_LAWS[this.song.device].velocityExponent);
    if (destination.state.changesTo(source.state, note.tick, part).length > 0) this.sharedNotes++;
    this.send({ ...note, data2: Math.max(1, Math.min(127, Math.round(note.data2 * scale))) }, part);
  }
}

function rerouteMessage(message: SongMessage, router: Router): SongMessage {
  if (message.type === 'scaleTuning') {
    return { ...message, parts: [...new Set(message.parts.flatMap((part) => router.destinationsOf(part)))] };
  }
  if (message.type !== 'polyphony') return message;
  const voicesOf = new Map<number, number>();
  for (const { part, voices } of message.priorities) {
    for (const destination of router.destinationsOf(part)) {
      if (!voicesOf.has(destination)) voicesOf.set(destination, voices);
    }
  }
  return { ...message, priorities: [...voicesOf].map(([part, voices]) => ({ part, voices })) };
}

/** Moves notes to other parts. Each takes its instrument and controllers along. The pedal must be folded in first. */
export function routeNotes(song: Song, routing: Routing, losses: FittingLosses): Song {
  const router = new Router(song, routing);
  let row = 0;
  for (const event of eventsOf(song.events)) router.route(event, row++);
  losses.add(
    'controllers-shared',
    'Notes follow the controllers of the part whose channel they share',
    router.sharedNotes,
  );
  return {
    ...song,
    events: router.events.finish(),
    parts: routing.hosts.map((host) => ({ ...song.parts[host] })),
    messages: song.messages.map((message) => rerouteMessage(message, router)),
  };
}
