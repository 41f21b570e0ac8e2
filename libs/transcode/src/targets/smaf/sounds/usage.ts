import {
  groupBy,
  type Instrument,
  type PlayedNote,
  playedNotes,
  type SampledVoice,
  type Song,
  type Zone,
  zoneMatches,
} from '#formats';
import { presenceOf } from '../../../analysis/index.js';

/** A sample played at more keys than this is an instrument, and not a few recordings. */
const MOST_RECORDED_KEYS = 2;
/** A loop this long is a phrase, and not a steady tone. */
const PHRASE_LOOP_SECONDS = 0.5;

/** One of a file's own sounds, with the notes that play it. */
export interface Sound {
  instrument: Instrument;
  zone: Zone;
  notes: PlayedNote[];
  presence: number;
  /** A sampled sound whose notes all have one key, so that a recording of one stands for all. */
  isRecording: boolean;
}

/** A chip plays one voice for a note, so of several layers the loudest stands for all. */
export function leadingZone({ zones }: Instrument, key: number, velocity: number): Zone | undefined {
  const attenuation = ({ voice }: Zone): number => (voice.kind === 'sampled' ? (voice.parameters.attenuation ?? 0) : 0);
  return zones
    .filter((zone) => zoneMatches(zone, key, velocity))
    .sort((a, b) => attenuation(a) - attenuation(b))
    .at(0);
}

function isSteady({ loop, wave }: SampledVoice): boolean {
  return loop !== undefined && loop.end - loop.start < PHRASE_LOOP_SECONDS * wave.sampleRate;
}

/** The file's own sounds that are played, the most audible first. */
export function soundsOf(song: Song): Sound[] {
  const sounds: Sound[] = [];
  for (const [index, played] of groupBy(playedNotes(song), (note) => note.instrument)) {
    const instrument = song.instruments[index];
    if (instrument.zones.length === 0) continue;
    const byZone = new Map<Zone | undefined, PlayedNote[]>();
    for (const alike of groupBy(played, ({ key, velocity }) => key * 128 + velocity).values()) {
      const zone = leadingZone(instrument, alike[0].key, alike[0].velocity);
      byZone.set(zone, (byZone.get(zone) ?? []).concat(alike));
    }
    for (const [zone, ofZone] of byZone) {
      if (!zone) continue;
      const byKey = [...groupBy(ofZone, (note) => note.key).values()];
      const { voice } = zone;
      const isRecording =
        voice.kind === 'sampled' &&
        (instrument.role === 'drums' || (byKey.length <= MOST_RECORDED_KEYS && !isSteady(voice)));
      for (const notes of isRecording ? byKey : [ofZone])
        sounds.push({ instrument, zone, notes, presence: presenceOf(notes), isRecording });
    }
  }
  return sounds.sort((a, b) => b.presence - a.presence);
}
