import { EventKind, EventTableBuilder } from './events.js';
import type { Instrument, Role } from './instrument.js';
import type { SongMessage } from './messages.js';
import type { Omission, Part, Song } from './song.js';
import type { AudioClip } from './wave.js';

/** Gives each value the index at which it was first seen. */
export class Indexer<Value> {
  private readonly indexes = new Map<Value, number>();

  get values(): Value[] {
    return [...this.indexes.keys()];
  }

  indexOf(value: Value): number {
    if (!this.indexes.has(value)) this.indexes.set(value, this.indexes.size);
    return this.indexes.get(value) as number;
  }
}

/** Collects a song. It holds only the parts, instruments and clips that sound. */
export class SongBuilder {
  readonly events = new EventTableBuilder(1024);
  readonly parts: Part[] = [];
  readonly instruments = new Indexer<Instrument>();
  readonly clips = new Indexer<AudioClip>();
  private readonly messages: SongMessage[] = [];
  private readonly omitted = new Map<string, number>();

  addMessage(tick: number, message: SongMessage): void {
    this.events.add(tick, EventKind.Message, 0, this.messages.push(message) - 1);
  }

  omit(what: string, count: number = 1): void {
    if (count > 0) this.omitted.set(what, (this.omitted.get(what) ?? 0) + count);
  }

  /** Parts come out in the order of their channels. */
  finish(): Pick<Song, 'events' | 'parts' | 'instruments' | 'clips' | 'messages' | 'omissions'> {
    const parts = this.parts.toSorted((a, b) => a.channel - b.channel);
    const places = this.parts.map((part) => parts.indexOf(part));
    const events = this.events.finish();
    events.part.forEach((part, row) => (events.part[row] = places[part]));
    const omissions = [...this.omitted].map(([what, count]): Omission => ({ what, count }));
    return {
      events,
      parts,
      instruments: this.instruments.values,
      clips: this.clips.values,
      messages: this.messages,
      omissions,
    };
  }
}

export type PartTraits = Omit<Part, 'role' | 'instrument'>;

/** One channel. It becomes a part at its first sound; until then its events wait. */
export class ChannelBuilder {
  private index = -1;
  private waiting: [tick: number, kind: EventKind, data1: number, data2: number][] = [];
  private sounding?: Instrument;
  private readonly notesByRole: Record<Role, number> = { melodic: 0, drums: 0, vibrator: 0, speech: 0 };

  constructor(
    private readonly song: SongBuilder,
    public instrument: Instrument,
    readonly traits: PartTraits,
  ) {}

  add(tick: number, kind: EventKind, data1: number, data2: number = 0): void {
    if (this.index < 0) this.waiting.push([tick, kind, data1, data2]);
    else this.song.events.add(tick, kind, this.index, data1, data2);
  }

  control(tick: number, controller: number, value: number): void {
    this.add(tick, EventKind.Control, controller, value);
  }

  /** Returns the note's row. */
  note(tick: number, key: number, velocity: number, duration: number): number {
    const part = this.prepare(tick);
    const { role } = this.instrument;
    if (++this.notesByRole[role] > this.notesByRole[part.role]) part.role = role;
    return this.song.events.add(tick, EventKind.Note, this.index, key, velocity, duration);
  }

  /** Returns the clip's row. */
  clip(tick: number, clip: AudioClip, velocity: number, duration: number): number {
    this.prepare(tick);
    return this.song.events.add(tick, EventKind.Clip, this.index, this.song.clips.indexOf(clip), velocity, duration);
  }

  private prepare(tick: number): Part {
    const { song, instrument } = this;
    if (this.index < 0) {
      this.index =
        song.parts.push({ role: instrument.role, instrument: song.instruments.indexOf(instrument), ...this.traits }) -
        1;
      for (const event of this.waiting) this.add(...event);
      this.waiting = [];
    } else if (instrument !== this.sounding) {
      this.add(tick, EventKind.Instrument, song.instruments.indexOf(instrument));
    }
    this.sounding = instrument;
    return song.parts[this.index];
  }
}

export const UNKNOWN_MESSAGES = 'device messages of unknown meaning';
export const HOST_EVENTS = 'signals to the handset';
