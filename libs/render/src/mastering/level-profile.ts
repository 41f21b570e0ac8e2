import { integratedLoudness } from './loudness.js';
import { CHUNK_FRAMES, createMasterKernel, type MasterKernel } from './master-kernel.js';

const SHORTEST_SLICE_SECONDS = 0.004;
/** Longer audio gets longer slices, so that its profile takes no more memory. */
const MAX_SLICES = 2 ** 15;

/** How fast the limiter lets go, in decibels a second. It takes hold over one slice. */
const RECOVERY = 80;

/** The most that the gain is raised to make up for limiting, and the most that it can be in all. */
const MAX_MAKE_UP = 10 ** (15 / 20);
const MAX_GAIN = 10 ** (80 / 20);
const CLOSE_ENOUGH_LU = 0.02;
const MAX_ROUNDS = 12;

/** A gain, and the level that the limiter holds the result under; both as amplitudes. */
export interface Amplification {
  gain: number;
  ceiling: number;
}

/**
 * The peak and the weighted power of each few milliseconds of some audio. That is enough to run a look-ahead limiter
 * and to know the loudness after it, so the right gain is found without going through the samples again.
 */
export class LevelProfile {
  readonly sliceFrames: number;
  private readonly kernel: MasterKernel;
  private readonly peaks: Float32Array;
  private readonly powers: Float32Array;
  private readonly recovery: number;
  private measured = 0;

  constructor(
    private readonly rate: number,
    channels: number,
    frames: number,
    private readonly truePeak: boolean,
  ) {
    const least = Math.max(rate * SHORTEST_SLICE_SECONDS, frames / MAX_SLICES);
    this.sliceFrames = Math.min(CHUNK_FRAMES, 2 ** Math.ceil(Math.log2(least)));
    this.kernel = createMasterKernel(rate, channels);
    this.peaks = new Float32Array(Math.ceil(frames / this.sliceFrames));
    this.powers = new Float32Array(this.peaks.length);
    this.recovery = 10 ** ((RECOVERY * this.sliceFrames) / rate / 20);
  }

  /** Measures the next chunk. */
  add(chunk: readonly Float32Array[]): void {
    const { kernel, sliceFrames, peaks, powers } = this;
    kernel.channels.forEach((channel, index) => channel.set(chunk[index]));
    for (let start = 0; start < CHUNK_FRAMES && this.measured < peaks.length; start += sliceFrames) {
      const between = this.truePeak ? kernel.peakBetweenSamples(start, sliceFrames) : 0;
      peaks[this.measured] = Math.max(between, kernel.samplePeak(start, sliceFrames));
      powers[this.measured++] = kernel.energy(start, sliceFrames) / sliceFrames;
    }
    kernel.carryOver(CHUNK_FRAMES);
  }

  /**
   * The limiter's gain at the start of a slice, given that at the start of the one before. It goes in a straight line
   * in between, and is low enough for both slices that meet there.
   */
  gainAt(slice: number, before: number, { gain, ceiling }: Amplification): number {
    const { peaks } = this;
    const peak = Math.max(slice > 0 ? peaks[slice - 1] : 0, slice < peaks.length ? peaks[slice] : 0);
    return Math.min(gain, ceiling / peak, before * this.recovery);
  }

  /** In LUFS, of the first `frames`; undefined for silence. */
  loudnessAfter(amplification: Amplification, frames: number = Infinity): number | undefined {
    const powers = this.powers.slice(0, Math.ceil(frames / this.sliceFrames));
    let from = this.gainAt(0, Infinity, amplification);
    for (let slice = 0; slice < powers.length; slice++) {
      const to = this.gainAt(slice + 1, from, amplification);
      powers[slice] *= (from * from + from * to + to * to) / 3;
      from = to;
    }
    return integratedLoudness(powers, this.sliceFrames / this.rate);
  }

  /** The gain that comes closest to a loudness under a ceiling. Sparse clicks can fall short of it. */
  gainFor(loudness: number, ceiling: number, frames: number): number {
    const peak = this.highestPeak();
    if (peak * MAX_GAIN < ceiling / 10) return 1;
    let gain = ceiling / peak;
    let most = MAX_GAIN;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const shortfall = loudness - (this.loudnessAfter({ gain, ceiling }, frames) ?? loudness);
      if (Math.abs(shortfall) < CLOSE_ENOUGH_LU) break;
      gain = Math.min(most, gain * 10 ** (shortfall / 20));
      if (round === 0) most = Math.min(most, gain * MAX_MAKE_UP);
    }
    return gain;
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
