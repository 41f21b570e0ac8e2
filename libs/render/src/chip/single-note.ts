import type { FmVoice, WavetableVoice } from '#formats';
import { ALGORITHMS } from '../fm/algorithms.js';
import { type FmKernel, takeSimdFmKernel, withoutRecorder } from '../fm/kernel.js';
import {
  CHIP_SAMPLE_RATE,
  detune,
  foldedKey,
  frequencyOf,
  keyAttenuation,
  keyPosition,
  MULTIPLES,
  rateOffset,
} from '../chip-laws/key-scaling.js';
import { STEP_FRAMES } from '../fm/layout.js';
import { BLOCK_FRAMES } from '../engine/voice-engine.js';
import { envelopeShape, type EnvelopeShape, totalLevel } from '../chip-laws/envelope.js';
import { amplitudeOf } from '../signal/decibels.js';
import { FilterChannel } from './filter-channel.js';
import { VoiceMixer } from './voice-mixer.js';
import { wavetableRate } from './wave-note.js';

export interface ChipNoteOptions {
  /** The key that sounds, after any key tracking; it may be fractional. A drum voice ignores it. */
  key: number;
  /** Semitones added to the pitch without changing the key scaling. */
  bend?: number;
  seconds: number;
  /** Seconds until key-off; by default the key stays down. */
  gate?: number;
  /** `CHIP_SAMPLE_RATE` by default. */
  rate?: number;
}

/** An operator of an FM voice, or a wavetable voice, as it stands at one key. */
export interface ChipOscillator extends EnvelopeShape {
  /** Whether it is heard, and not a modulator. */
  carrier: boolean;
  /** The amplitude at the top of the envelope, after total level and key scaling. */
  level: number;
  /** In Hz: the operator's pitch, or the wave's playback rate. */
  frequency: number;
}

/** The envelopes, levels and frequencies of a voice at a key. */
export function chipOscillatorsOf(voice: FmVoice | WavetableVoice, key: number): ChipOscillator[] {
  if (voice.kind === 'wavetable') {
    const { envelope } = voice;
    const frequency = wavetableRate(voice, key);
    return [{ ...envelopeShape(envelope, 0), carrier: true, level: totalLevel(envelope.tl), frequency }];
  }
  const { operators, carriers } = ALGORITHMS[voice.algorithm];
  const sounding = foldedKey(voice.fixedKey ?? key);
  const position = keyPosition(sounding, voice);
  const fundamental = frequencyOf(sounding + 12 * (1 - voice.bo));
  // Baking calls this very often, and V8 is slow to add fields to a spread.
  return voice.operators.slice(0, operators).map((operator, index) =>
    Object.assign(envelopeShape(operator, rateOffset(operator, position)), {
      carrier: carriers.includes(index),
      level: totalLevel(operator.tl) * amplitudeOf(-keyAttenuation(operator, position)),
      frequency: (fundamental + detune(operator, position)) * MULTIPLES[operator.mult],
    }),
  );
}

/**
 * One note of a voice alone, in mono, at full velocity and without pan or vibrato: a carrier at full level reaches 1.
 * A voice on a ROM wave is silent.
 */
export function renderChipNote(voice: FmVoice | WavetableVoice, options: ChipNoteOptions): Float32Array {
  const { key, bend = 0, seconds, gate = seconds, rate = CHIP_SAMPLE_RATE } = options;
  const inSteps = (time: number): number => Math.ceil((time * rate) / STEP_FRAMES) * STEP_FRAMES;
  const left = new Float32Array(inSteps(seconds));
  const unused = new Float32Array(BLOCK_FRAMES);
  const keyOff = inSteps(gate);
  const takeFmKernel = (): FmKernel => withoutRecorder(takeSimdFmKernel());
  const settings = { sampleRate: rate, tuning: 'folded', takeFmKernel } as const;
  const player = voice.filter ? new FilterChannel(settings) : new VoiceMixer(settings);
  const note = player.start(voice, () => ({ key, bend, vibrato: 0, gains: [1, 0, 0, 0] }));
  for (let frame = 0; note?.finished === false && frame < left.length;) {
    if (frame === keyOff) note.release();
    const frames = Math.min(BLOCK_FRAMES, left.length - frame, frame < keyOff ? keyOff - frame : Infinity);
    player.render({ left: left.subarray(frame), right: unused, reverb: unused, chorus: unused }, 0, frames);
    frame += frames;
  }
  player.close();
  return left.subarray(0, Math.round(seconds * rate));
}
