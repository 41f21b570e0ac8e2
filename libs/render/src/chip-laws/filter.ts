import type { ChipFilter } from '#formats';
import { amplitudeOf } from '../signal/decibels.js';

// No document describes the MA-5's filter. These figures are fitted to Yamaha's recordings.

const STEPS_AN_OCTAVE = 512;
const FULL_RANGE = 8192;
/** The cutoff of a setting of `FULL_RANGE`, at `CENTRE_KEY`. */
const HIGHEST_HZ = 37_700;
const CENTRE_KEY = 60;
/** The rate that crosses the full range in a second. Each two steps double the speed. */
const ONE_SECOND_RATE = 20;
const DECIBELS_A_RESONANCE_STEP = 0.75;
/** The resonance at which the gain at the cutoff is 1. */
const LEVEL_RESONANCE = 16;

/** The filter turns its output over, which is heard where another voice doubles the filtered one. */
export const FILTER_POLARITY = -1;

/** The gain at the cutoff. */
export function filterQ({ resonance }: ChipFilter): number {
  return amplitudeOf(DECIBELS_A_RESONANCE_STEP * (resonance - LEVEL_RESONANCE));
}

/** In Hz, for a setting that the envelope has reached and a fractional key. */
export function cutoffFrequency({ followsKey }: ChipFilter, setting: number, pitch: number): number {
  return HIGHEST_HZ * 2 ** ((setting - FULL_RANGE) / STEPS_AN_OCTAVE + (followsKey ? (pitch - CENTRE_KEY) / 12 : 0));
}

function stepsASecond(rate: number): number {
  return rate === 0 ? 0 : FULL_RANGE * 2 ** ((rate - ONE_SECOND_RATE) / 2);
}

function towards(from: number, to: number, steps: number): number {
  return from + Math.sign(to - from) * Math.min(steps, Math.abs(to - from));
}

/** The seconds that attack, decay and sustain each take. One that holds takes for ever. */
function stageSeconds({ cutoffs, rates }: ChipFilter): number[] {
  return [0, 1, 2].map((stage) => Math.abs(cutoffs[stage + 1] - cutoffs[stage]) / stepsASecond(rates[stage]) || 0);
}

/** The cutoff's setting so long after key-on, in a note that is released after `gate` seconds. */
export function cutoffSettingAt(filter: ChipFilter, seconds: number, gate: number): number {
  const { cutoffs, rates } = filter;
  if (seconds > gate) {
    return towards(cutoffSettingAt(filter, gate, gate), cutoffs[4], stepsASecond(rates[3]) * (seconds - gate));
  }
  let left = seconds;
  for (const [stage, length] of stageSeconds(filter).entries()) {
    if (left < length) return towards(cutoffs[stage], cutoffs[stage + 1], stepsASecond(rates[stage]) * left);
    left -= length;
  }
  return cutoffs[3];
}

/** The seconds after which the cutoff of a held note moves no more. */
export function filterSettledSeconds(filter: ChipFilter): number {
  const lengths = [...stageSeconds(filter), Infinity];
  return lengths.slice(0, lengths.indexOf(Infinity)).reduce((sum, length) => sum + length, 0);
}
