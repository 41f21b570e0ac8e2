import type { SoundBank } from '#formats';
import type { ChipEngine } from './voice-engine.js';

/** How a `Synthesizer` plays a song. The caller has checked the ranges. */
export interface SynthesizerOptions {
  sampleRate: number;
  /** The General MIDI sounds. Without it, only the song's own instruments sound. */
  bank?: SoundBank;
  /** A new one for each synthesizer. Without it, the bank plays chip voices, and clips are silent. */
  chip?: ChipEngine;
  /** Reverb and chorus. On by default. */
  effects?: boolean;
  /** The notes that the handset can sound at once. It decides MIP masking and stealing. */
  polyphony?: number;
  /** Indexes into `song.parts`. */
  mute?: readonly number[];
  /** When not empty, only these parts sound. */
  solo?: readonly number[];
  /** How many times to play from the start point to the stop point; 1 by default. */
  loops?: number;
  /** Where output begins, counted from the start point, through all loops. Notes held there are heard. */
  startMs?: number;
  /** Output ends after this long, or with the song's tail if that is sooner. */
  durationMs?: number;
  /** The longest that releases and reverb may ring after the end; 3 s by default. Output ends once they are silent. */
  tailMs?: number;
}

/** Notes of one part and instrument that the bank played in place of a sound that only the handset has. */
export interface Substitution {
  part: number;
  /** Index into `song.instruments`. */
  instrument: number;
  /** A chip's built-in instrument, a voice that the chip engine refused, or a program that the bank lacks. */
  reason: 'built-in' | 'rom-wave' | 'missing-program';
  notes: number;
}

/** Up to `BLOCK_FRAMES` of output, with no headroom taken: samples can pass 1. The next block overwrites it. */
export interface StereoBlock {
  left: Float32Array;
  right: Float32Array;
}
