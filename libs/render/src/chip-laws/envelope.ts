import type { ChipEnvelope } from '#formats';
import { amplitudeOf, decibelsOf } from '../signal/decibels.js';

/** An envelope's settings as times and levels. The attack is a straight line in amplitude, each fall one in decibels. */
export interface EnvelopeShape {
  /** Infinite for an operator that never sounds. */
  attackSeconds: number;
  /** What a fall of 96 dB takes at each rate; infinite where the level holds. */
  decaySeconds: number;
  sustainSeconds: number;
  releaseSeconds: number;
  /** The amplitude, 0 to 1, at which the decay gives way to the sustain rate. */
  sustainLevel: number;
  /** Key-off changes nothing. */
  ignoresKeyOff: boolean;
}

/** What the chips' rates and the times of DLS both measure a fall by. */
export const ENVELOPE_RANGE_DB = 96;

/** What a setting of 1 takes. Each further step halves it. */
const SLOWEST_ATTACK_SECONDS = 2.94278;
const SLOWEST_FALL_SECONDS = 43.008;
const FASTEST_RATE = 60;
const DECIBELS_A_LEVEL_STEP = 0.75;
const DECIBELS_A_SUSTAIN_STEP = 3;

/** What a voice that is stolen or choked takes to fall by 96 dB. */
export const CUT_SECONDS = 0.012;

/** The amplitude of a TL setting. */
export function totalLevel(tl: number): number {
  return amplitudeOf(-DECIBELS_A_LEVEL_STEP * tl);
}

function secondsAt(slowest: number, setting: number, offset: number): number {
  if (setting === 0) return Infinity;
  const rate = Math.min(FASTEST_RATE, 4 * setting + offset);
  return (slowest * 4) / (4 + (rate & 3)) / 2 ** ((rate >> 2) - 1);
}

/** `offset` is what key scaling adds to the rates. */
export function envelopeShape({ ar, dr, sr, rr, sl, xof }: ChipEnvelope, offset: number): EnvelopeShape {
  return {
    attackSeconds: ar > 0 && 4 * ar + offset >= FASTEST_RATE ? 0 : secondsAt(SLOWEST_ATTACK_SECONDS, ar, offset),
    decaySeconds: secondsAt(SLOWEST_FALL_SECONDS, dr, offset),
    sustainSeconds: secondsAt(SLOWEST_FALL_SECONDS, sr, offset),
    releaseSeconds: secondsAt(SLOWEST_FALL_SECONDS, rr, offset),
    sustainLevel: sl === 15 ? 0 : amplitudeOf(-DECIBELS_A_SUSTAIN_STEP * sl),
    ignoresKeyOff: xof,
  };
}

/** What the level gains in each step of the attack. */
export function attackStep(attackSeconds: number, stepSeconds: number): number {
  return Math.min(1, stepSeconds / attackSeconds);
}

/** What the level is multiplied by in each step of a fall. */
export function fallFactor(fallSeconds: number, stepSeconds: number): number {
  return amplitudeOf((-ENVELOPE_RANGE_DB * stepSeconds) / fallSeconds);
}

function settingFor(seconds: number, slowest: number): number {
  return Math.max(1, Math.min(15, Math.round(1 + Math.log2(slowest / seconds))));
}

/** The AR nearest to an attack time. */
export function attackSettingFor(seconds: number): number {
  return seconds < 0.002 ? 15 : settingFor(seconds, SLOWEST_ATTACK_SECONDS);
}

/** The DR, SR or RR nearest to a fall of 96 dB in this time. One far slower than the slowest holds the level. */
export function fallSettingFor(seconds: number): number {
  return seconds > 2 * SLOWEST_FALL_SECONDS ? 0 : settingFor(seconds, SLOWEST_FALL_SECONDS);
}

/** The SL nearest to so many decibels below the peak. */
export function sustainLevelFor(decibels: number): number {
  return Math.max(0, Math.min(15, Math.round(decibels / DECIBELS_A_SUSTAIN_STEP)));
}

/** The TL that attenuates to a gain of 1 or less. */
export function totalLevelFor(gain: number): number {
  return Math.max(0, Math.min(63, Math.round(-decibelsOf(gain) / DECIBELS_A_LEVEL_STEP)));
}
