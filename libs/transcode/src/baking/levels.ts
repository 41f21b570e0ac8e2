import type { ChipOscillator } from '#render';

/** What the chips' rates and the times of DLS both measure a fall by. */
export const ENVELOPE_RANGE_DB = 96;

export function amplitudeOf(decibels: number): number {
  return 10 ** (decibels / 20);
}

export function decibelsOf(amplitude: number): number {
  return 20 * Math.log10(Math.max(amplitude, 1e-10));
}

/** Seconds from note-on until an oscillator's decay gives way to its sustain rate. */
export function decayEnd({ attackSeconds, decaySeconds, sustainLevel }: ChipOscillator): number {
  const fall = -decibelsOf(sustainLevel);
  return attackSeconds + (fall > 0 ? (decaySeconds * fall) / ENVELOPE_RANGE_DB : 0);
}

/** The amplitude of an oscillator while its key is down. */
export function levelAt(oscillator: ChipOscillator, seconds: number): number {
  const { level, attackSeconds, decaySeconds, sustainSeconds, sustainLevel } = oscillator;
  if (seconds < attackSeconds) return (level * seconds) / attackSeconds;
  const fallen = (time: number, fallSeconds: number): number => amplitudeOf((-ENVELOPE_RANGE_DB * time) / fallSeconds);
  const sustained = seconds - decayEnd(oscillator);
  return (
    level *
    (sustained < 0 ? fallen(seconds - attackSeconds, decaySeconds) : sustainLevel * fallen(sustained, sustainSeconds))
  );
}

/** The amplitude of a whole voice: its carriers, added as powers. */
export function loudnessAt(oscillators: readonly ChipOscillator[], seconds: number): number {
  return Math.hypot(...oscillators.filter(({ carrier }) => carrier).map((carrier) => levelAt(carrier, seconds)));
}

/** An amplitude envelope in the terms of DLS. */
export interface Envelope {
  attackSeconds: number;
  holdSeconds: number;
  /** Decibels a second. */
  decayRate: number;
  /** Decibels below the peak at which the decay stops. */
  sustainFall: number;
  releaseRate: number;
}

/** Its amplitude while the key is down. */
export function envelopeAt({ attackSeconds, holdSeconds, decayRate, sustainFall }: Envelope, seconds: number): number {
  if (seconds < attackSeconds) return seconds / attackSeconds;
  return amplitudeOf(-Math.min(sustainFall, decayRate * Math.max(0, seconds - attackSeconds - holdSeconds)));
}
