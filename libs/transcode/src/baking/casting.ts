import { Clock, eventAt, EventKind, type Instrument, keyZone, type SampledVoice, type Song, type Zone } from '#formats';
import { amplitudeOf } from '#render';
import { attenuationOf } from './articulation.js';
import type { ClipPiece } from './clips.js';
import { recastSong, type RecastNote } from './recast.js';
import type { StandIn } from './stand-ins.js';
import type { SoundingNote } from './usage.js';

const KEYS = 128;
/** Breath Noise: the least harm that a player without the bank can do. */
const CLIP_PROGRAM = 121;

export type SampledInstrument = Omit<Instrument, 'zones'> & { zones: Zone<SampledVoice>[] };

/** Which instrument of the baked song plays each note and clip. Those of the source keep their indexes. */
export class Casting {
  private readonly instruments: Instrument[];
  private readonly notes = new Map<number, RecastNote[]>();
  private readonly voices: SampledVoice[] = [];
  private readonly standIns = new Map<string, number>();
  /** The amplitude that each General MIDI note still has to get. */
  private readonly gains = new Map<RecastNote, number>();

  constructor(private readonly source: Song) {
    this.instruments = source.instruments.map((each) => ({ ...each, zones: [], zonesOnly: false }));
  }

  /** Takes the instrument's voices over: their levels are changed at the end. */
  setInstrument(index: number, instrument: SampledInstrument): void {
    this.instruments[index] = instrument;
    for (const { voice } of instrument.zones) this.voices.push(voice);
  }

  playOwn({ row, tick, duration, instrument, key, velocity }: SoundingNote): void {
    this.play(row, { tick, duration, instrument, key, velocity });
  }

  playStandIn({ row, tick, duration, velocity }: SoundingNote, { instrument, key, gain }: StandIn): void {
    const name = JSON.stringify(instrument);
    const index = this.standIns.get(name) ?? this.instruments.push(instrument) - 1;
    this.standIns.set(name, index);
    this.gains.set(this.play(row, { tick, duration, instrument: index, key, velocity }), gain);
  }

  playClips(clips: ReadonlyMap<number, ClipPiece[]>): void {
    const places = this.placePieces([...clips.values()].flat());
    const { events, timing } = this.source;
    const clock = new Clock(timing);
    for (let row = 0; row < events.length; row++) {
      if (events.kind[row] !== EventKind.Clip) continue;
      const clip = eventAt(events, row);
      const startMs = clock.msAt(clip.tick);
      const tickAfter = (ms: number): number => Math.min(clip.tick + clip.duration, clock.tickAt(startMs + ms));
      this.notes.set(row, []);
      for (const piece of clips.get(clip.data1) ?? []) {
        const [tick, place] = [Math.round(tickAfter(piece.startMs)), places.get(piece)];
        const duration = Math.ceil(tickAfter(piece.endMs)) - tick;
        if (place && duration > 0) this.play(row, { ...place, tick, duration, velocity: clip.data2 });
      }
    }
  }

  /**
   * Neither a DLS wave nor a velocity can be raised above full scale, so everything is lowered until the loudest sound
   * is there. That keeps the balance.
   */
  finish(): Song {
    const attenuationIn = ({ parameters }: SampledVoice): number => parameters.attenuation ?? 0;
    const gains = [...this.voices.map((voice) => amplitudeOf(-attenuationIn(voice) / 10)), ...this.gains.values()];
    const scale = 1 / gains.reduce((highest, gain) => Math.max(highest, gain), 1);
    for (const voice of this.voices) {
      voice.parameters = { ...voice.parameters, attenuation: Math.max(0, attenuationIn(voice) + attenuationOf(scale)) };
    }
    for (const [note, gain] of this.gains) {
      note.velocity = Math.max(1, Math.round(note.velocity * Math.sqrt(gain * scale)));
    }
    return recastSong(this.source, this.instruments, this.notes);
  }

  /** Gives each piece a key of an instrument for clips, around the middle of the keyboard. */
  private placePieces(pieces: readonly ClipPiece[]): Map<ClipPiece, { instrument: number; key: number }> {
    const places = new Map<ClipPiece, { instrument: number; key: number }>();
    for (let first = 0; first < pieces.length; first += KEYS) {
      const instrument = this.instruments.length;
      const zones = pieces.slice(first, first + KEYS).flatMap((piece, index, { length }) => {
        const key = ((KEYS - length) >> 1) + index;
        places.set(piece, { instrument, key });
        return piece.voices.map((voice) => keyZone({ ...voice, rootKey: key }, key, key));
      });
      this.setInstrument(instrument, { name: 'Clips', role: 'melodic', program: CLIP_PROGRAM, zones, zonesOnly: true });
    }
    return places;
  }

  private play(row: number, note: RecastNote): RecastNote {
    this.notes.set(row, [...(this.notes.get(row) ?? []), note]);
    return note;
  }
}
