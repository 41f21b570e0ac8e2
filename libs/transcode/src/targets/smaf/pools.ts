import { chipVoiceOf, type Note, SAMPLED_DRUMS, type Song } from '#formats';

/** What a note takes of a chip: a wavetable voice, or so many FM operators. */
export function poolOf(song: Song, { instrument: index, key, velocity }: Note): 'wavetable' | number {
  const instrument = song.instruments[index];
  const voice = chipVoiceOf(instrument, key, velocity);
  if (voice) return voice.kind === 'fm' ? voice.operators.length : 'wavetable';
  return instrument.role === 'drums' && SAMPLED_DRUMS.has(instrument.drumKey ?? key) ? 'wavetable' : 2;
}
