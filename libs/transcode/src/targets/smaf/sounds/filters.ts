import type { FmVoice, Song, Voice, WavetableVoice } from '#formats';
import type { Losses } from '../../../codes.js';

/** An operator at full level with the most feedback is noise. The carrier has the envelope. */
function fmNoise({ envelope, lfo, pan, panEnabled }: WavetableVoice): FmVoice {
  const carrier = { ...envelope, ksr: false, ksl: 0, mult: 1, dt: 0, ws: 0, fb: 0 };
  const noise = { ...carrier, ar: 15, dr: 0, sr: 0, rr: 0, sl: 0, tl: 0, eam: false, fb: 7 };
  return { kind: 'fm', algorithm: 0, bo: 1, lfo, pan, panEnabled, operators: [noise, carrier] };
}

/** For the chips before the MA-5, which have neither its filter nor its noise. */
export function withoutFilters(song: Song, losses: Losses): Song {
  const unfiltered = (voice: Voice): Voice => {
    if (voice.kind === 'sampled' || !voice.filter) return voice;
    losses.add('smaf-filter-dropped', 'Voices play without their filter');
    return voice.kind === 'wavetable' && voice.filter.noise ? fmNoise(voice) : { ...voice, filter: undefined };
  };
  const instruments = song.instruments.map((instrument) => ({
    ...instrument,
    zones: instrument.zones.map((zone) => ({ ...zone, voice: unfiltered(zone.voice) })),
  }));
  return { ...song, instruments };
}
