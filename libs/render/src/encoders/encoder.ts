import type { AudioFormat } from '#media';
import type { MasteredChunk } from '../mastering/master.js';
import type { AudioTags } from './tags.js';

/** The audio to come. Its length is known, so no header has to be patched afterwards. */
export interface EncoderSettings {
  rate: number;
  /** The rate that was asked for, where the format made us use another. */
  requestedRate: number;
  channels: 1 | 2;
  frames: number;
  /** In kbit/s. */
  bitrate: number;
  tags: AudioTags;
}

/** Each method gives the next bytes of the file, which it may overwrite later. */
export interface Encoder {
  /** About how long the file will be; exactly, for WAV. */
  readonly expectedBytes: number;
  start(): Uint8Array;
  encode(chunk: MasteredChunk): Uint8Array;
  finish(): Uint8Array;
}

/** What the audio takes at its bit rate, with room for headers and tags. */
export function bytesAtBitrate({ frames, rate, bitrate }: EncoderSettings): number {
  return Math.ceil((frames / rate) * bitrate * 125) + 4096;
}

/** The codecs are large, so each is loaded when it is first needed. */
export const ENCODERS: Record<AudioFormat, (settings: EncoderSettings) => Promise<Encoder>> = {
  wav: async (settings) => (await import('./wav.js')).createWavEncoder(settings),
  mp3: async (settings) => (await import('./mp3.js')).createMp3Encoder(settings),
  opus: async (settings) => (await import('./opus.js')).createOpusEncoder(settings),
};
