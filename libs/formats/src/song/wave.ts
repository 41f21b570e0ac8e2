/** Sampled sound. PCM, ADPCM and companded codings are decoded on reading; the renderer decodes MP3 and Vorbis. */
export interface Wave {
  name?: string;
  sampleRate: number;
  channels: number;
  /** Samples in each channel; 0 where compressed data does not say. */
  frames: number;
  data: WaveData;
}

/** PCM samples are interleaved. */
export type WaveData = { coding: 'pcm'; samples: Int16Array } | { coding: 'mp3' | 'vorbis'; bytes: Uint8Array };

/** A wave that `Clip` events play once, at its own rate. */
export interface AudioClip {
  wave: Wave;
  /** 0 left to 127 right, in place of the part's pan. */
  pan?: number;
}

/** A wave of 16-bit samples, interleaved if there are several channels. */
export function pcmWave(samples: Int16Array, sampleRate: number, channels: number = 1): Wave {
  return { sampleRate, channels, frames: Math.floor(samples.length / channels), data: { coding: 'pcm', samples } };
}
