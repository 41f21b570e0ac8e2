import type { Chord, KeySignature, Lyric, Mark, TimeSignature } from './annotations.js';
import { type EventTable, EventTableBuilder } from './events.js';
import type { Graphics } from './graphics.js';
import type { Instrument, Role } from './instrument.js';
import type { SongMessage } from './messages.js';
import type { Artwork, Metadata, Rights } from './metadata.js';
import type { TempoChange, Timing } from './timing.js';
import type { AudioClip } from './wave.js';

/** The sound module that the song was written for. It decides the level laws and the built-in sounds. */
export type Device = 'gm' | 'ma1' | 'ma2' | 'ma3' | 'ma5' | 'ma7';

/** One channel's worth of controller state. A song may have any number. */
export interface Part {
  name?: string;
  /** The role of most of its notes. A channel can change role, so each note's own is that of its instrument. */
  role: Role;
  /** Its channel in the source, counting on through further ports: a writer's first choice. */
  channel: number;
  /** The source track that held it, where the format has tracks. */
  track?: number;
  /** Index into `song.instruments`, until the first `Instrument` event. */
  instrument: number;
  /** A note that starts before the last one ends takes over its voice, with no new attack. */
  legato?: boolean;
  /** The handset's motor or light follows its notes. */
  vibrates?: boolean;
  lights?: boolean;
  /** The file names it as the melody. */
  melody?: boolean;
}

/** Something in the source file that a `Song` has no place for. Every conversion reports it as a loss. */
export interface Omission {
  /** A plural noun phrase, such as `speech scripts`. */
  what: string;
  count: number;
}

/** What a file means, free of its format. Treat it as immutable: a change makes a new one. */
export interface Song {
  device: Device;
  timing: Timing;
  events: EventTable;
  parts: Part[];
  instruments: Instrument[];
  clips: AudioClip[];
  messages: SongMessage[];
  /** The musical tempo that the file states beside timing that is not metrical. */
  statedTempos: TempoChange[];
  timeSignatures: TimeSignature[];
  keySignatures: KeySignature[];
  lyrics: Lyric[];
  chords: Chord[];
  marks: Mark[];
  graphics?: Graphics;
  metadata: Metadata;
  artwork?: Artwork;
  rights: Rights;
  /** Play starts here. Earlier controllers and instruments apply; earlier notes are not played. */
  startTick: number;
  /** Play stops here, where the file asks to stop before its end. */
  stopTick?: number;
  endTick: number;
  omissions: Omission[];
}

/** A song with the given fields and nothing else. Unless given, it ends with its last event. */
export function createSong(fields: Partial<Song> = {}): Song {
  const events = fields.events ?? new EventTableBuilder().finish();
  return {
    device: 'gm',
    timing: { ticksPerQuarter: 480, tempos: [], metrical: true },
    parts: [],
    instruments: [],
    clips: [],
    messages: [],
    statedTempos: [],
    timeSignatures: [],
    keySignatures: [],
    lyrics: [],
    chords: [],
    marks: [],
    metadata: {},
    rights: { noTransfer: false, noSave: false, noEdit: false },
    startTick: 0,
    omissions: [],
    ...fields,
    events,
    endTick: fields.endTick ?? lastTickOf(events),
  };
}

/** The tick at which the last event is over. */
export function lastTickOf(events: EventTable): number {
  let last = 0;
  for (let row = 0; row < events.length; row++) last = Math.max(last, events.tick[row] + events.duration[row]);
  return last;
}
