import {
  ChannelState,
  Clock,
  EventKind,
  type Instrument,
  isAudible,
  MidiController,
  type Note,
  notesOf,
  type Song,
  type Zone,
  zoneMatches,
} from '#formats';
import { LOUDNESS_EXPONENT } from './envelope-fit.js';

/** A note that starts at a low volume may yet swell. */
const LEAST_GAIN = 0.05;

/** How one key of a zone is played. */
export interface KeyUse {
  key: number;
  /** Seconds from note-on to release, of each note. */
  gates: number[];
  /** The sum of their loudnesses, by velocity and the part's volume. */
  loudness: number;
  /** Their mean velocity, by loudness. */
  velocity: number;
}

/** How a song plays one of its instruments. */
export interface InstrumentUse {
  instrument: Instrument;
  /** Only the zones that sound, each with its keys in rising order. */
  zones: Map<Zone, KeyUse[]>;
  /** The highest value of the modulation controller on a part that plays it. */
  modulation: number;
  /** Whether every part that plays it has a single voice. */
  legato: boolean;
}

/** A note with the zones that it plays. */
export interface SoundingNote extends Note {
  zones: Zone[];
}

export function soundingNotes(song: Song): SoundingNote[] {
  const known = new Map<number, Zone[]>();
  return notesOf(song)
    .filter(({ role }) => isAudible(role))
    .map((note) => {
      const { instrument, key, velocity } = note;
      const id = (instrument * 256 + key) * 256 + velocity;
      const zones =
        known.get(id) ?? song.instruments[instrument].zones.filter((zone) => zoneMatches(zone, key, velocity));
      known.set(id, zones);
      return { ...note, zones };
    });
}

function highestModulations({ events, parts }: Song): number[] {
  const highest = parts.map(() => 0);
  for (let row = 0; row < events.length; row++) {
    if (events.kind[row] !== EventKind.Control || events.data1[row] !== MidiController.Modulation) continue;
    highest[events.part[row]] = Math.max(highest[events.part[row]], events.data2[row]);
  }
  return highest;
}

/** The gain of each row's part there. */
function partGains({ events, parts }: Song): Float32Array {
  const states = parts.map(() => new ChannelState());
  return Float32Array.from({ length: events.length }, (_, row) => {
    const state = states.at(events.part[row]);
    if (events.kind[row] === EventKind.Control) state?.setController(events.data1[row], events.data2[row]);
    return state?.gain ?? 0;
  });
}

/** The use that these notes make of each instrument, by its index. */
export function instrumentUses(song: Song, notes: readonly SoundingNote[]): Map<number, InstrumentUse> {
  const clock = new Clock(song.timing);
  const modulations = highestModulations(song);
  const gains = partGains(song);
  const uses = new Map<number, InstrumentUse>();
  for (const note of notes) {
    const use: InstrumentUse = uses.get(note.instrument) ?? {
      instrument: song.instruments[note.instrument],
      zones: new Map(),
      modulation: 0,
      legato: true,
    };
    uses.set(note.instrument, use);
    use.modulation = Math.max(use.modulation, modulations[note.part]);
    use.legato &&= song.parts[note.part].legato === true;
    const gate = (clock.msAt(note.releaseTick) - note.startMs) / 1000;
    const loudness = ((note.velocity / 127) ** 2 * Math.max(LEAST_GAIN, gains[note.row])) ** LOUDNESS_EXPONENT;
    for (const zone of note.zones) {
      const keys = use.zones.get(zone) ?? [];
      const known = keys.find(({ key }) => key === note.key) ?? { key: note.key, gates: [], loudness: 0, velocity: 0 };
      if (known.gates.length === 0)
        use.zones.set(
          zone,
          [...keys, known].sort((a, b) => a.key - b.key),
        );
      known.gates.push(gate);
      known.loudness += loudness;
      known.velocity += ((note.velocity - known.velocity) * loudness) / known.loudness;
    }
  }
  return uses;
}
