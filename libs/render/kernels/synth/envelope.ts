import { greater, lesser } from './math';

/** Times are frames since the voice started. Rates and the sustain level are in fractions of the whole range. */
@unmanaged
export class Envelope {
  delayEnd: f64;
  attackEnd: f64;
  holdEnd: f64;
  decayRate: f64;
  sustain: f64;
  releaseRate: f64;
  /** The output when the voice was released. */
  releasedFrom: f64;

  set(delay: f64, attack: f64, hold: f64, decay: f64, sustain: f64, release: f64): void {
    this.delayEnd = delay;
    this.attackEnd = delay + attack;
    this.holdEnd = delay + attack + hold;
    this.decayRate = 1 / decay;
    this.sustain = sustain;
    this.releaseRate = 1 / release;
  }

  /** From 0 to 1, in straight lines, while the key is down. */
  @inline
  heldLevel(age: f64): f64 {
    if (age >= this.holdEnd) return greater(this.sustain, 1 - (age - this.holdEnd) * this.decayRate);
    if (age >= this.attackEnd) return 1;
    return age <= this.delayEnd ? 0 : (age - this.delayEnd) / (this.attackEnd - this.delayEnd);
  }
}

@unmanaged
export class Lfo {
  delay: f64;
  cyclesPerFrame: f64;
  phase: f64;

  /** Moves on by `frames` from `age`. The wave is a triangle that starts upwards from 0. */
  @inline
  valueAfter(age: f64, frames: f64): f64 {
    const running = age + frames - this.delay;
    if (running <= 0) return 0;
    this.phase += lesser(frames, running) * this.cyclesPerFrame;
    const fromPeak = this.phase - 0.25;
    return 1 - 4 * abs<f64>(fromPeak - nearest<f64>(fromPeak));
  }
}
