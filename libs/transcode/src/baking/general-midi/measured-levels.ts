import { decibelsOf, energyOf, ENVELOPE_RANGE_DB } from '#render';
import type { Levels } from '../levels.js';

const STEP_SECONDS = 0.01;
/** Levels are averaged over this many steps to each side, so that a low note's own waves do not show in them. */
const REACH = 2;
/** An attack is over at this share of the peak: the rest of a swell is slow, and a straight line would lag behind it. */
const ATTACK_SHARE = 0.7;
/** A note that is this loud a quarter of the way to its peak was struck, however late that peak comes. */
const STRUCK_SHARE = 0.4;

function levelsOf(signal: Float32Array, rate: number): Float32Array {
  const step = Math.round(STEP_SECONDS * rate);
  const energies = Float32Array.from({ length: Math.floor(signal.length / step) }, (_, index) =>
    energyOf(signal.subarray(index * step, (index + 1) * step)),
  );
  return energies.map((_, index) => {
    const near = energies.subarray(Math.max(0, index - REACH), index + REACH + 1);
    return Math.sqrt(near.reduce((sum, energy) => sum + energy) / (near.length * step));
  });
}

/** The level through a note, measured in its sound. After that, it goes on falling as in the last `trendSeconds`. */
export class MeasuredLevels implements Levels {
  /** The highest root mean square. */
  readonly peak: number;
  readonly attackSeconds: number;
  private readonly falls: Float32Array;
  private readonly lastRate: number;

  constructor(
    signal: Float32Array,
    rate: number,
    trendSeconds: number,
    readonly playsOut: boolean,
  ) {
    const levels = levelsOf(signal, rate);
    this.peak = Math.max(...levels);
    const risen = levels.findIndex((level) => level >= ATTACK_SHARE * this.peak);
    this.attackSeconds = levels[risen >> 2] < STRUCK_SHARE * this.peak ? (risen * STEP_SECONDS) / ATTACK_SHARE : 0;
    this.falls = levels.map((level) => Math.min(ENVELOPE_RANGE_DB, -decibelsOf(level / this.peak || 0)));
    const [last, steps] = [levels.length - 1, Math.floor(trendSeconds / STEP_SECONDS)];
    this.lastRate = Math.max(0, (this.falls[last] - this.falls[Math.max(0, last - steps)]) / trendSeconds);
  }

  fallAt(seconds: number): number {
    const { falls } = this;
    const place = Math.max(0, seconds / STEP_SECONDS - 0.5);
    const [index, last] = [Math.floor(place), falls.length - 1];
    if (index >= last) return Math.min(ENVELOPE_RANGE_DB, falls[last] + this.lastRate * (place - last) * STEP_SECONDS);
    return falls[index] + (falls[index + 1] - falls[index]) * (place - index);
  }

  /** The seconds from which the note stays this far below its peak. */
  fadedBy(decibels: number): number {
    const steps = this.falls.findLastIndex((fall) => fall < decibels) + 1;
    const left = Math.max(0, decibels - this.falls[this.falls.length - 1]);
    return steps * STEP_SECONDS + (left && left / this.lastRate);
  }
}
