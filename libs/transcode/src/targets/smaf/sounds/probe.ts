import {
  createSong,
  EventKind,
  EventTableBuilder,
  MidiController,
  millisecondTiming,
  type SampledVoice,
  VOICE_DEFAULTS,
  type VoiceParameter,
} from '#formats';
import { energyOf, peakOf, renderPcm } from '#render';
import type { Sound } from './usage.js';

export const PROBE_RATE = 32000;
const LONGEST_TAIL_SECONDS = 4;
const LONGEST_RECORDING_SECONDS = 120;
/** A pitched sound is only measured, for which its start is enough. */
const MEASURED_SECONDS = 0.3;
/** Below -46 dB of its peak a recording is over: ADPCM would bury the rest in noise. */
const FAINT = 1 / 200;

/** A sampled sound as our synthesizer plays it. */
export interface Probe {
  key: number;
  gateSeconds: number;
  /** Mono, at `PROBE_RATE`, and on the scale of a chip's wave at full velocity and volume. */
  signal: Float32Array;
  /** 0 left to 1 right. */
  pan: number;
}

export function parameterOf({ parameters }: SampledVoice, name: VoiceParameter): number {
  return parameters[name] ?? VOICE_DEFAULTS[name];
}

export const secondsOf = (timeCents: number): number => 2 ** (timeCents / 1200);

export function longestNoteSeconds({ notes }: Sound): number {
  return notes.reduce((longest, { startMs, endMs }) => Math.max(longest, endMs - startMs), 1) / 1000;
}

/** Plays a sound's middle note, with all its layers: a recording whole, a pitched sound briefly. */
export async function probeSound(sound: Sound): Promise<Probe> {
  const { instrument, notes, isRecording } = sound;
  const { key, velocity } = notes.toSorted((a, b) => a.key - b.key)[notes.length >> 1];
  const gateSeconds = isRecording ? Math.min(longestNoteSeconds(sound), LONGEST_RECORDING_SECONDS) : MEASURED_SECONDS;
  const seconds = gateSeconds + (isRecording ? LONGEST_TAIL_SECONDS : 0);
  const events = new EventTableBuilder();
  events.add(0, EventKind.Control, 0, MidiController.Volume, 127);
  events.add(0, EventKind.Note, 0, key, velocity, Math.ceil(gateSeconds * 1000));
  const song = createSong({
    timing: millisecondTiming(),
    events: events.finish(),
    instruments: [instrument],
    parts: [{ role: instrument.role, channel: 0, instrument: 0 }],
    endTick: Math.ceil(seconds * 1000),
  });
  const [left, right] = (
    await renderPcm(song, { rate: PROBE_RATE, effects: false, duration: seconds + 0.01, fadeOut: 0 })
  ).channels;
  const mixed = left.map((sample, frame) => sample + right[frame]);
  const [leftEnergy, rightEnergy] = [energyOf(left), energyOf(right)];
  const gain = Math.sqrt((leftEnergy + rightEnergy) / (energyOf(mixed) || 1)) * (127 / velocity) ** 2;
  const faint = peakOf(mixed) * FAINT;
  const signal = mixed
    .subarray(0, mixed.findLastIndex((sample) => Math.abs(sample) > faint) + 1)
    .map((sample) => sample * gain);
  return { key, gateSeconds, signal, pan: Math.atan2(Math.sqrt(rightEnergy), Math.sqrt(leftEnergy)) / (Math.PI / 2) };
}
