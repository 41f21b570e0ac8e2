import { mixedToMono, pcmWave, type SoundBank, type Wave } from '#formats';
import { openRecording } from '../decoders/recording-reader.js';

export const PIECE_FRAMES = 2 ** 14;

/** A wave whose samples are at hand. */
export type PcmWave = Wave & { data: { coding: 'pcm' } };

/** Keeps decoded waves, by their compressed bytes. It may forget, and it never fails. */
export interface WaveCache {
  get(compressed: Uint8Array): PcmWave | undefined;
  /** Gives the copy to go on using, which may be the cache's own. */
  set(compressed: Uint8Array, wave: PcmWave): PcmWave;
}

/** A bank that keeps its decoded waves beyond one thread or one run. */
export interface CachedBank extends SoundBank {
  waveCache?: WaveCache;
}

const decoded = new WeakMap<Wave, Promise<PcmWave>>();

export function asPcmWave(samples: Int16Array, sampleRate: number, channels: number): PcmWave {
  return pcmWave(samples, sampleRate, channels) as PcmWave;
}

async function decodeOnce(coding: 'mp3' | 'vorbis', bytes: Uint8Array, cache?: WaveCache): Promise<PcmWave> {
  const cached = cache?.get(bytes);
  if (cached) return cached;
  // The decoders are slow to load, and most renders need neither.
  const { decompress } = await import('./codecs.js');
  const wave = await decompress(coding, bytes);
  return cache?.set(bytes, wave) ?? wave;
}

async function decodeRecording(wave: Wave): Promise<PcmWave> {
  const { read, frames, channels, sampleRate } = await openRecording(wave);
  const samples = new Int16Array(frames * channels);
  for (let from = 0; from < frames; from += PIECE_FRAMES) {
    samples.set(read(from, Math.min(PIECE_FRAMES, frames - from)), from * channels);
  }
  return asPcmWave(samples, sampleRate, channels);
}

/** A wave as PCM. MP3 and Vorbis are decoded once; pass the bank that holds the wave, to use its cache. */
export function decodeWave(wave: Wave, bank?: CachedBank): Promise<PcmWave> {
  const { data } = wave;
  if (data.coding === 'pcm') return Promise.resolve(wave as PcmWave);
  if (data.coding === 'recording') return decodeRecording(wave);
  let result = decoded.get(wave);
  if (!result) {
    result = decodeOnce(data.coding, data.bytes, bank?.waveCache).then((pcm) => ({
      ...pcm,
      name: wave.name,
      // A SoundFont's header may state another rate than its Vorbis stream, and its tuning goes by the header.
      sampleRate: data.coding === 'vorbis' && wave.sampleRate > 0 ? wave.sampleRate : pcm.sampleRate,
    }));
    decoded.set(wave, result);
  }
  return result;
}

/** The wave's samples, with its channels averaged. */
export function monoSamples(wave: PcmWave): Int16Array {
  return (mixedToMono(wave) as PcmWave).data.samples;
}
