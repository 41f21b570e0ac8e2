/** The tempo from `tick` on. */
export interface TempoChange {
  tick: number;
  microsPerQuarter: number;
}

/** How ticks become time. */
export interface Timing {
  ticksPerQuarter: number;
  /** In tick order. Before the first, the tempo is `DEFAULT_MICROS_PER_QUARTER`. */
  tempos: TempoChange[];
  /** False where ticks only count clock time (SMAF, SMPTE division, WAV), so that a "quarter" is no beat. */
  metrical: boolean;
}

export const DEFAULT_MICROS_PER_QUARTER = 500_000;

/** Timing in which a tick is one millisecond. */
export function millisecondTiming(): Timing {
  return { ticksPerQuarter: 500, tempos: [], metrical: false };
}

/** Converts between ticks and time. It sums integers and divides last, so no error accumulates. */
export class Clock {
  private readonly ticks: number[] = [0];
  private readonly tempos: number[] = [DEFAULT_MICROS_PER_QUARTER];
  /** Microseconds times ticks per quarter, at each tempo change. */
  private readonly elapsed: number[] = [0];
  private readonly unitsPerMs: number;

  constructor(timing: Timing) {
    this.unitsPerMs = timing.ticksPerQuarter * 1000;
    for (const { tick, microsPerQuarter } of timing.tempos) {
      const last = this.ticks.length - 1;
      this.elapsed.push(this.elapsed[last] + (tick - this.ticks[last]) * this.tempos[last]);
      this.ticks.push(tick);
      this.tempos.push(microsPerQuarter);
    }
  }

  msAt(tick: number): number {
    const index = lastAtOrBelow(this.ticks, tick);
    return (this.elapsed[index] + (tick - this.ticks[index]) * this.tempos[index]) / this.unitsPerMs;
  }

  /** The tick at a time; it may be fractional. */
  tickAt(ms: number): number {
    const units = ms * this.unitsPerMs;
    const index = lastAtOrBelow(this.elapsed, units);
    return this.ticks[index] + (units - this.elapsed[index]) / (this.tempos[index] || 1);
  }
}

function lastAtOrBelow(sorted: readonly number[], value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
