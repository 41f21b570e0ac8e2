import { pcmWave, type Wave } from '#formats';

/** The wave rounded to eight bits, at which a bank then stores it. */
export function inEightBits(wave: Wave): Wave {
  if (wave.data.coding !== 'pcm') return wave;
  const samples = wave.data.samples.map((sample) => Math.min(127, Math.round(sample / 256)) * 256);
  return pcmWave(samples, wave.sampleRate, wave.channels);
}
