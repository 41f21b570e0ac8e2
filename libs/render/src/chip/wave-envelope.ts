import { SILENT_LEVEL } from '../fm/layout.js';
import { attackStep, type EnvelopeShape, fallFactor } from '../chip-laws/envelope.js';
import type { WaveMixer } from './wave-mixer.js';

/** The envelope of a wave as it runs, a stage at a time. */
export class WaveEnvelope {
  private level: number;
  /** What each frame adds in the attack, and 0 after it. */
  private attack: number;
  private decay: number;
  private sustainLevel: number;
  private readonly sustain: number;

  constructor(
    shape: EnvelopeShape,
    private readonly frameSeconds: number,
  ) {
    this.attack = attackStep(shape.attackSeconds, frameSeconds);
    this.level = this.attack;
    this.decay = fallFactor(shape.decaySeconds, frameSeconds);
    this.sustain = fallFactor(shape.sustainSeconds, frameSeconds);
    this.sustainLevel = Math.max(SILENT_LEVEL, shape.sustainLevel);
  }

  get silent(): boolean {
    return this.attack === 0 && this.level <= SILENT_LEVEL;
  }

  /** Leaves whatever stage it is in for a fall of 96 dB in this time. */
  fallIn(seconds: number): void {
    this.attack = 0;
    this.decay = fallFactor(seconds, this.frameSeconds);
    this.sustainLevel = SILENT_LEVEL;
  }

  /** Scales the next frames in the mixer's first `channels` channels. */
  apply(mixer: WaveMixer, channels: number, frames: number): void {
    for (let done = 0; done < frames;) {
      const level = this.silent ? 0 : this.level;
      const { attack } = this;
      const decaying = attack === 0 && level > this.sustainLevel;
      const factor = attack > 0 ? 1 : decaying ? this.decay : this.sustain;
      const count = Math.min(frames - done, this.framesLeftInStage(decaying));
      for (let channel = 0; channel < channels; channel++) mixer.shape(channel, done, count, level, factor, attack);
      this.level = Math.min(1, Math.max(decaying ? this.sustainLevel : 0, level * factor ** count + attack * count));
      if (this.level === 1) this.attack = 0;
      done += count;
    }
  }

  private framesLeftInStage(decaying: boolean): number {
    if (this.attack > 0) return Math.max(1, Math.ceil((1 - this.level) / this.attack));
    if (!decaying || this.decay === 1) return Infinity;
    return Math.max(1, Math.ceil(Math.log(this.sustainLevel / this.level) / Math.log(this.decay)));
  }
}
