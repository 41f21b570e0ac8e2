import { Clock, releaseTicks, type Song } from '#formats';
import type { SynthesizerOptions } from '../engine/options.js';

/** Before an excerpt, this much is played unheard, so that releases and reverb are in place when it starts. */
const LEAD_IN_MS = 1500;

/** Maps ticks to frames of output. Frame 0 is the first that is heard; earlier ones are negative. */
export class Timeline {
  readonly startTick: number;
  readonly stopTick: number;
  readonly passes: number;
  /** The first pass through the song that can be heard. */
  readonly firstPass: number;
  /** Where the last pass ends. */
  readonly endFrame: number;
  /** Where the lead-in starts. Before it, only notes that last into it are played. */
  readonly leadInFrame: number;
  /** Where the caller wants output to end, or infinity. */
  readonly limitFrame: number;

  private readonly clock: Clock;
  private readonly passMs: number;
  private readonly originMs: number;
  private readonly framesPerMs: number;
  /** Events fall on multiples of this many frames: whole vectors, and never over half a millisecond out. */
  private readonly grid: number;
  private readonly releases: Float64Array | undefined;

  constructor(
    private readonly song: Song,
    { sampleRate, loops = 1, startMs = 0, durationMs = Infinity }: SynthesizerOptions,
  ) {
    this.clock = new Clock(song.timing);
    this.startTick = song.startTick;
    this.stopTick = Math.max(song.startTick, song.stopTick ?? song.endTick);
    this.passMs = this.clock.msAt(this.stopTick) - this.clock.msAt(this.startTick);
    this.originMs = this.clock.msAt(this.startTick) + startMs;
    this.framesPerMs = sampleRate / 1000;
    this.grid = sampleRate < 32000 ? 8 : 16;
    this.passes = this.passMs > 0 ? loops : 1;
    const leadInMs = Math.min(startMs, LEAD_IN_MS);
    this.firstPass = Math.min(this.passes - 1, Math.floor((startMs - leadInMs) / (this.passMs || 1)));
    this.leadInFrame = -Math.ceil(leadInMs * this.framesPerMs) - this.grid;
    this.endFrame = Math.round((this.passes * this.passMs - startMs) * this.framesPerMs);
    this.limitFrame = Math.round(durationMs * this.framesPerMs);
    this.releases = startMs > LEAD_IN_MS ? releaseTicks(song) : undefined;
  }

  /** Ticks before the start point all fall on it. */
  frameAt(tick: number, pass: number): number {
    const ms = pass * this.passMs + this.clock.msAt(Math.max(tick, this.startTick)) - this.originMs;
    return Math.round((ms * this.framesPerMs) / this.grid) * this.grid;
  }

  /** Whether an event is before the stop point. Where the song merely ends, its last tick still plays. */
  reaches(tick: number): boolean {
    return tick < this.stopTick || (tick === this.stopTick && this.song.stopTick === undefined);
  }

  /** Whether the note or clip in this row can be heard in this pass. */
  plays(row: number, pass: number): boolean {
    const { tick, duration } = this.song.events;
    if (tick[row] < this.startTick || !this.reaches(tick[row])) return false;
    if (this.limitFrame < Infinity && this.frameAt(tick[row], pass) >= this.limitFrame) return false;
    if (!this.releases) return true;
    return this.frameAt(Math.max(this.releases[row], tick[row] + duration[row]), pass) >= this.leadInFrame;
  }

  /** Whether any pass plays this row. A row that both of the first two leave out is past the end in later ones. */
  everPlays(row: number): boolean {
    const { firstPass } = this;
    return this.plays(row, firstPass) || (firstPass + 1 < this.passes && this.plays(row, firstPass + 1));
  }
}
