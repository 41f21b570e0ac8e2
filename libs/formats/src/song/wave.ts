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
export type WaveData =
  { coding: 'pcm'; samples: Int16Array } | { coding: 'mp3' | 'vorbis'; bytes: Uint8Array } | RecordedData;

/** The sound of a recording, which the renderer decodes in pieces. */
export interface RecordedData {
  coding: 'recording';
  audio: CodedAudio;
  /** The whole file. */
  readonly bytes: Uint8Array;
}

/** The packets of a recording, in order. */
export interface Packets {
  /** The frame at which each starts, and then the one at which the last ends. */
  readonly starts: readonly number[];
  /** The next call may overwrite them. A packet that was lost has none. */
  bytesOf(index: number): Uint8Array;
}

/** What a decoder needs. The packets of `mp4` are the pieces of its file. */
export interface CodedAudio {
  codec: 'plain' | 'mp3' | 'flac' | 'vorbis' | 'opus' | 'amr' | 'mp4';
  /** As stored. More than two are played as one. */
  channels: number;
  /** Of a FLAC sample. */
  bits?: number;
  headers: readonly Uint8Array[];
  /** Decoded frames that come before the sound. */
  delay: number;
  packets: Packets;
  /** Decoding can start only at the first packet. */
  chained?: boolean;
  /** Starts to decode `plain` packets, into interleaved samples. */
  decoder?: () => (packet: Uint8Array) => Int16Array;
}

/** A wave that `Clip` events play once, at its own rate. */
export interface AudioClip {
  wave: Wave;
  /** 0 left to 127 right, in place of the part's pan. */
  pan?: number;
  /** Where in the wave it starts. Edits set this and `fades`, so that they never have to decode a recording. */
  offsetMs?: number;
  fades?: ClipFade[];
}

/** A ramp between silence and full level, in either order. Times count from the start of the wave. */
export interface ClipFade {
  silentMs: number;
  fullMs: number;
}

/** The amplitude on the way up a fade: half a cosine, from 0 to 1. */
export function fadeCurve(fraction: number): number {
  return fraction >= 1 ? 1 : fraction <= 0 ? 0 : 0.5 - 0.5 * Math.cos(Math.PI * fraction);
}

/** The amplitude that these fades leave at a time. */
export function fadedGain(fades: readonly ClipFade[], ms: number): number {
  let gain = 1;
  for (const { silentMs, fullMs } of fades) gain *= fadeCurve((ms - silentMs) / (fullMs - silentMs));
  return gain;
}

/** A wave of 16-bit samples, interleaved if there are several channels. */
export function pcmWave(samples: Int16Array, sampleRate: number, channels: number = 1): Wave {
  return { sampleRate, channels, frames: Math.floor(samples.length / channels), data: { coding: 'pcm', samples } };
}
