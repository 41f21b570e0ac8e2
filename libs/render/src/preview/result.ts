import type { AudioFormat } from '#media';
import type { Waveform } from '../mastering/waveform.js';

/** Sounds that are not in the file or the bank, so that the bank's nearest played instead. */
export interface Substitution {
  /** Index into `song.parts`. */
  part: number;
  /**
   * `rom-voice`: a handset's built-in instrument or drum. `rom-wave`: a built-in wave under a voice of the file.
   * `missing-program`: a General MIDI program, or a sound effect of XG, that the bank lacks.
   */
  reason: 'rom-voice' | 'rom-wave' | 'missing-program';
  /** The General MIDI program that stands for it, or these keys of the drum kit. */
  program?: number;
  drumKeys?: number[];
  /** How many of the part's notes this concerns. */
  notes: number;
}

/** What is known of a rendering before any of it is encoded. */
export interface AudioInfo {
  format: AudioFormat;
  mediaType: string;
  rate: number;
  channels: number;
  durationMs: number;
  /** Where the audio starts, counted like `start` from the song's start point. */
  startMs: number;
  /** The long silence after the song's last sound, where that was left out. */
  silenceDroppedMs?: number;
  /** Set where ffmpeg encodes it, and not the bundled encoder. */
  encoder?: 'ffmpeg';
  substituted: Substitution[];
}

/** A rendering without its bytes. Levels are those that went into the encoder. */
export interface RenderSummary extends AudioInfo {
  /** The largest sample, 0 to 1. */
  peak: number;
  /** Integrated loudness in LUFS, after ITU-R BS.1770; null for silence, and without `normalize`. */
  loudness: number | null;
  /** Parts that the song's SP-MIDI table silenced at the `polyphony` asked for. */
  maskedParts: number[];
  waveform: Waveform;
}

/** An audio file, with what was measured in making it. */
export interface RenderResult extends RenderSummary {
  bytes: Uint8Array;
}

/** An audio file in pieces, made as they are asked for. It can be read once, in either of two ways. */
export interface AudioStream extends AsyncIterable<Uint8Array> {
  readonly info: AudioInfo;
  /** How much of the file has been made, 0 to 1. */
  readonly progress: number;
  /**
   * Hands over every piece without copying it, so `write` must be done with each when it returns. It cannot wait, and
   * so refuses `m4a` and `flac`, whose encoders run on another thread.
   */
  writeTo(write: (piece: Uint8Array) => void): RenderSummary;
  /** Available once the last piece has been taken. */
  summary(): RenderSummary;
}

/** Samples as the synthesizer made them: neither normalized nor limited, so they may pass 1. */
export interface Pcm {
  rate: number;
  /** One array for each channel. */
  channels: Float32Array[];
  startMs: number;
}
