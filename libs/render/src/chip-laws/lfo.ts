import type { ChipEnvelope, Device } from '#formats';
import { amplitudeOf } from '../signal/decibels.js';

/** In Hz, by LFO. */
export const LFO_RATES: readonly number[] = [1.8, 4, 5.9, 7];

const VIBRATO_CENTS = [3.4, 6.7, 13.5, 26.8];
const TREMOLO_DECIBELS = [-1.3, -2.8, -5.8, -11.8];

/** The lowest value of the modulation controller for each step of vibrato. */
const MOBILE_STEPS = [1, 32, 64, 96];
const HANDY_PHONE_STEPS = [1, 17, 49, 81];

/** 0 for no vibrato, 1 for a voice's own depth, and up to 4 for deeper. */
export function vibratoStep(device: Device, modulation: number): number {
  const steps = device === 'ma1' || device === 'ma2' ? HANDY_PHONE_STEPS : MOBILE_STEPS;
  return steps.findLastIndex((lowest) => modulation >= lowest) + 1;
}

/** The part of its frequency that vibrato adds and takes away. */
export function vibratoDepth({ evb, dvb }: ChipEnvelope, step: number): number {
  return evb && step > 0 ? (VIBRATO_CENTS[Math.min(3, dvb + step - 1)] * Math.LN2) / 1200 : 0;
}

/** With the LFO at `x` from 0 to 1, the amplitude is `(1 - depth * x) ** 2`, which is nearly straight in decibels. */
export function tremoloDepth({ eam, dam }: ChipEnvelope): number {
  return eam ? 1 - amplitudeOf(TREMOLO_DECIBELS[dam] / 2) : 0;
}
