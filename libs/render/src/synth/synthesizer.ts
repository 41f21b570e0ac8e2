import { type Song, withDrumLevelsInVelocities, withGlides } from '#formats';
import { Chorus } from '../effects/chorus.js';
import { Reverb } from '../effects/reverb.js';
import { Sampler } from '../sampler/sampler.js';
import { NotePool } from '../sequencer/note-pool.js';
import { Performer } from '../sequencer/performer.js';
import { Sequencer } from '../sequencer/sequencer.js';
import { Timeline } from '../sequencer/timeline.js';
import { takeSimdKernel, type SynthKernel } from './kernel.js';
import type { StereoBlock, Substitution, SynthesizerOptions } from '../engine/options.js';
import { Orchestra } from './orchestra.js';
import { Tail } from './tail.js';
import { BLOCK_FRAMES, type Buses } from '../engine/voice-engine.js';

/** A note held from further back than this before an excerpt is played from here. */
const LONGEST_PRE_ROLL_SECONDS = 15 * 60;
const CENTRE = 8192;
const GLIDE_STEP_MS = 5;

function blockStartOf(frame: number): number {
  return Math.floor(frame / BLOCK_FRAMES) * BLOCK_FRAMES;
}

/** Turns one side down, and leaves the other as it is. */
function applyBalance({ left, right }: Buses, balance: number, from: number, to: number): void {
  const [side, gain] = balance < CENTRE ? [right, balance / CENTRE] : [left, (16383 - balance) / (CENTRE - 1)];
  for (let frame = from; frame < to; frame++) side[frame] *= gain;
}

/** Plays a song, block by block, in memory that does not grow. The same song and options give the same samples. */
export class Synthesizer {
  /** The frames to the end of the last loop, or to the duration asked for. The tail follows them. */
  readonly musicFrames: number;
  /** The frames of output if the tail rings for as long as it may. */
  readonly maxFrames: number;

  private readonly timeline: Timeline;
  private readonly sampler: Sampler;
  private readonly orchestra: Orchestra;
  private readonly pool: NotePool;
  private readonly performer: Performer;
  private readonly sequencer: Sequencer;
  private readonly effects: (Reverb | Chorus)[];
  private readonly tail: Tail;
  private substituted: Substitution[] = [];
  /** The first frame of the next block. */
  private frame: number;
  private closed = false;

  private constructor(
    song: Song,
    private readonly options: SynthesizerOptions,
    private readonly kernel: SynthKernel,
  ) {
    const { sampleRate, effects = true } = options;
    this.timeline = new Timeline(song, options);
    this.sampler = new Sampler(kernel, sampleRate, effects);
    this.effects = effects ? [new Chorus(kernel, sampleRate), new Reverb(kernel, sampleRate)] : [];
    this.orchestra = new Orchestra(song, options, this.sampler);
    this.pool = new NotePool(song.parts, options.polyphony);
    this.performer = new Performer(song, this.pool, (row, instrument) => this.orchestra.soundOf(row, instrument));
    this.sequencer = new Sequencer(song.events, this.timeline, this.performer);
    this.tail = new Tail(this.timeline.endFrame, options);
    this.musicFrames = Math.max(0, Math.min(this.timeline.endFrame, this.timeline.limitFrame));
    this.maxFrames = Math.max(0, Math.min(this.tail.lastFrame, this.timeline.limitFrame));
    this.frame = Math.min(0, blockStartOf(this.sequencer.nextFrame));
  }

  /** Decodes the compressed waves that the song needs, which is all that takes waiting. */
  static async create(
    song: Song,
    options: SynthesizerOptions,
    kernel: SynthKernel = takeSimdKernel(),
  ): Promise<Synthesizer> {
    const synthesizer = new Synthesizer(withGlides(withDrumLevelsInVelocities(song), GLIDE_STEP_MS), options, kernel);
    synthesizer.substituted = await synthesizer.orchestra.prepare(synthesizer.timeline);
    return synthesizer;
  }

  get substitutions(): readonly Substitution[] {
    return this.substituted;
  }

  /** The parts that have so far lost notes to the song's MIP table. */
  get maskedParts(): number[] {
    return [...this.performer.maskedParts].sort((a, b) => a - b);
  }

  /** The next block, or undefined after the last. Only the last can be short. */
  render(): StereoBlock | undefined {
    if (this.closed) return undefined;
    this.preRoll();
    const start = this.frame;
    const buses = this.renderBlock();
    const diedAway = this.tail.follow(buses, start) && this.sequencer.nextFrame === Infinity;
    if (!diedAway && this.frame < this.maxFrames) return buses;
    const frames = Math.max(0, (diedAway ? this.musicFrames : this.maxFrames) - start);
    const last = { left: buses.left.slice(0, frames), right: buses.right.slice(0, frames) };
    this.close();
    return frames > 0 ? last : undefined;
  }

  /**
   * Ends the output early, and lets the next synthesizer use this one's memory, the last block's included.
   * Leaving it out is safe, only slower.
   */
  close(): void {
    if (!this.closed) this.kernel.recycle();
    this.closed = true;
  }

  /** Plays, unheard, what comes before the first frame. Stretches with no note are chased without being rendered. */
  private preRoll(): void {
    if (this.frame >= 0) return;
    const leadIn = blockStartOf(this.timeline.leadInFrame);
    const earliest = blockStartOf(-LONGEST_PRE_ROLL_SECONDS * this.options.sampleRate);
    this.sequencer.advanceTo(earliest);
    this.frame = Math.max(this.frame, earliest);
    while (this.frame < 0) {
      if (this.frame < leadIn && this.pool.notes.length === 0) {
        this.frame = Math.min(leadIn, blockStartOf(this.sequencer.nextFrame));
      }
      this.renderBlock();
    }
  }

  private renderBlock(): Buses {
    const { sequencer, frame } = this;
    const buses = this.kernel.buses();
    this.kernel.clearBuses();
    for (let offset = 0; offset < BLOCK_FRAMES;) {
      sequencer.advanceTo(frame + offset);
      const end = Math.min(BLOCK_FRAMES, sequencer.nextFrame - frame);
      this.sampler.render(offset, end - offset);
      this.options.chip?.render(buses, offset, end - offset);
      const { balance } = this.performer.master;
      if (balance !== CENTRE) applyBalance(buses, balance, offset, end);
      offset = end;
    }
    this.pool.dropFinished();
    for (const effect of this.effects) effect.render(frame);
    this.frame += BLOCK_FRAMES;
    return buses;
  }
}
