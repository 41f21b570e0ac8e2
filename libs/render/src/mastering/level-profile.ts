import { integratedLoudness } from './loudness.js';
import { CHUNK_FRAMES } from './master-kernel.js';
import { Meter } from './meter.js';

const SHORTEST_SLICE_SECONDS = 0.004;
/** Longer audio gets longer slices, so that its profile takes no more memory. */
const MAX_SLICES = 2 ** 15;

/** How fast the limiter may let go, in decibels a second, the gentlest first. It takes hold over one slice. */
const RECOVERIES = [80, 320, 1280] as const;

/** The most that the gain is raised to make up for limiting. */
const MAX_MAKE_UP = 10 ** (12 / 20);
/** Audio that would need more gain than this is silence. */
const MAX_GAIN = 10 ** (100 / 20);
const CLOSE_ENOUGH_LU = 0.02;
const TOLERATED_LU = 0.2;
const MAX_ROUNDS = 16;

/** A gain, and a limiter after it. */
export interface Amplification {
  gain: number;
  /** The amplitude that the result stays under. */
  ceiling: number;
  /** What the limiter's gain may be multiplied by from one slice to the next. */
  recovery: number;
}

/**
 * The peak and the weighted power of each few milliseconds of some audio. That is enough to run a look-ahead limiter
 * and to know the loudness after it, so the right gain is found without going through the samples again.
 */
export class LevelProfile {
  readonly sliceFrames: number;
  private readonly meter: Meter;
  private readonly peaks: Float32Array;
  private readonly powers: Float32Array;
  private measured = 0;

  /** Unless `full`, it takes only sample peaks, which are enough to keep from clipping. */
  constructor(
    private readonly rate: number,
    frames: number,
    private readonly full: boolean,
  ) {
    const least = Math.max(rate * SHORTEST_SLICE_SECONDS, frames / MAX_SLICES);
    this.sliceFrames = Math.min(CHUNK_FRAMES, 2 ** Math.ceil(Math.log2(least)));
    this.meter = new Meter(rate);
    this.peaks = new Float32Array(Math.ceil(frames / this.sliceFrames));
    this.powers = new Float32Array(this.peaks.length);
  }

  /** Measures the next chunk. */
  add(chunk: readonly Float32Array[]): void {
    const { sliceFrames, peaks, powers } = this;
    this.meter.over(chunk, (kernel) => {
      for (let start = 0; start < CHUNK_FRAMES && this.measured < peaks.length; start += sliceFrames) {
        const slice = this.measured++;
        peaks[slice] = kernel.samplePeak(start, sliceFrames);
        if (!this.full) continue;
        peaks[slice] = Math.max(peaks[slice], kernel.peakBetweenSamples(start, sliceFrames));
        powers[slice] = kernel.energy(start, sliceFrames) / sliceFrames;
      }
    });
  }

  /**
   * The limiter's gain at the start of a slice, given that at the start of the one before. It goes in a straight line
   * in between, and is low enough for both slices that meet there.
   */
  gainAt(slice: number, before: number, { gain, ceiling, recovery }: Amplification): number {
    const { peaks } = this;
    const peak = Math.max(slice > 0 ? peaks[slice - 1] : 0, slice < peaks.length ? peaks[slice] : 0);
    return Math.min(gain, ceiling / peak, before * recovery);
  }

  /** In LUFS, of the first `frames`; undefined for silence, and where the profile is not full. */
  loudnessAfter(amplification: Amplification, frames: number = Infinity): number | undefined {
    if (!this.full) return undefined;
    const powers = this.powers.slice(0, Math.ceil(frames / this.sliceFrames));
    let from = this.gainAt(0, Infinity, amplification);
    for (let slice = 0; slice < powers.length; slice++) {
      const to = this.gainAt(slice + 1, from, amplification);
      powers[slice] *= (from * from + from * to + to * to) / 3;
      from = to;
    }
    return integratedLoudness(powers, this.sliceFrames / this.rate);
  }

  /** A gain under the gentlest limiter, or under one that lets go at `decibelsASecond`. */
  limited(gain: number, ceiling: number, decibelsASecond: number = RECOVERIES[0]): Amplification {
    return { gain, ceiling, recovery: 10 ** ((decibelsASecond * this.sliceFrames) / this.rate / 20) };
  }

  /** The gentlest way to bring the first `frames` to a loudness under a ceiling. Sparse clicks can fall short of it. */
  amplificationFor(loudness: number, ceiling: number, frames: number): Amplification {
    let chosen = this.limited(1, ceiling);
    const unlimited = ceiling / this.highestPeak();
    if (unlimited > MAX_GAIN) return chosen;
    const shortfallOf = (tried: Amplification): number => loudness - (this.loudnessAfter(tried, frames) ?? loudness);
    const least = unlimited * 10 ** (shortfallOf(this.limited(unlimited, ceiling)) / 20);
    for (const recovery of RECOVERIES) {
      chosen = this.limited(least, ceiling, recovery);
      let shortfall = shortfallOf(chosen);
      for (let round = 0; round < MAX_ROUNDS && Math.abs(shortfall) > CLOSE_ENOUGH_LU; round++) {
        chosen.gain = Math.min(least * MAX_MAKE_UP, chosen.gain * 10 ** (shortfall / 20));
        shortfall = shortfallOf(chosen);
      }
      if (shortfall < TOLERATED_LU) break;
    }
    return chosen;
  }

  /** The frames up to the last slice that comes within `decibels` of the highest peak. */
  framesWithin(decibels: number): number {
    const floor = this.highestPeak() * 10 ** (-decibels / 20);
    return (this.peaks.findLastIndex((peak) => peak > floor) + 1) * this.sliceFrames;
  }

  private highestPeak(): number {
    return this.peaks.reduce((highest, peak) => Math.max(highest, peak), 0);
  }
}
