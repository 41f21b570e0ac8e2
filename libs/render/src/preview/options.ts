import type { SoundBank } from '#formats';
import type { AudioFormat } from '#media';
import type { AudioTags } from '../encoders/tags.js';
import type { EditOptions } from './edit-options.js';

/** The longest audio that is rendered unless `maxDuration` says otherwise, in seconds. */
export const DEFAULT_MAX_DURATION = 15 * 60;

/** The length of an automatic excerpt, in seconds. */
export const EXCERPT_DURATION = 30;

/** What to play, and how it sounds. Times are in seconds, counted from the song's start point. */
export interface PlaybackOptions extends EditOptions {
  /** The sounds of General MIDI instruments. With `fm`, the default, they are the built-in FM set. */
  bank?: SoundBank | 'fm';
  /**
   * Samples a second, 4,000 to 192,000; 44,100 by default. MP3 allows only its nine standard rates, and Opus
   * is made at the next of its five: 48,000 by default.
   */
  rate?: number;
  /** 2 by default. */
  channels?: 1 | 2;
  /** Reverb and chorus; on by default. */
  effects?: boolean;
  /**
   * Drops the silence before the first sound. On by default for normalized audio without a `start`. Over 10 s of
   * silence after the last sound are dropped unless it is false.
   */
  trim?: boolean;
  /** Filters the sound as a handset's loudspeaker does. */
  speaker?: boolean;
  /** Plays as a phone with this many voices would, 1 to 256. */
  polyphony?: number;
  /** The limit on the audio's length; `DEFAULT_MAX_DURATION` by default. */
  maxDuration?: number;
}

/** How to turn a song into an audio file. */
export interface RenderOptions extends PlaybackOptions {
  /** `wav` by default. */
  format?: AudioFormat;
  /** In kbit/s, for a lossy format. By default 64 a channel (32 below 32 kHz), and 48 a channel for Opus. */
  bitrate?: number;
  /** Brings the loudness to -16 LUFS with the true peak under -1 dB; on by default. */
  normalize?: boolean;
  /** Each replaces the song's own; an empty one removes it. */
  tags?: AudioTags;
  /**
   * Whether to encode with ffmpeg where it is installed, which is faster and gives other bytes. By default `m4a` does
   * and `mp3` does not, since `writeTo` cannot wait for it.
   */
  ffmpeg?: boolean;
  /** A JPEG or PNG in place of the song's own cover; null for none. WAV has no place for one. */
  artwork?: Uint8Array | null;
  /** The largest file to accept. The bit rate is lowered to reach it, with the channels and the sample rate. */
  maxBytes?: number;
  /** The most points in the result's `waveform`, 1 to 100,000; 800 by default. */
  waveformPoints?: number;
}
