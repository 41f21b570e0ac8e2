import { Envelope, Lfo } from './envelope';
import { cutoffStepOf, Filter } from './filter';
import { beginFilteredRun, mixFiltered } from './filtered-mixer';
import { exp2, greater, lesser } from './math';
import { mix } from './mixer';
import { FULL_SCALE, MAX_SPEED, Oscillator, withinReach } from './oscillator';

/** The volume envelope's 96 dB. */
const RANGE_OCTAVES: f64 = 96 / 6.020599913279624;
const SILENT: f64 = 1.5849e-5;
/**
 * A voice ends before the bottom of that range once it has fallen by 60 dB, and is so quiet that a full-scale wave
 * would be one 16-bit step in audio that is not normalized.
 */
const FADED: f64 = 1e-3;
const ONE_STEP: f32 = <f32>(1.0 / 8192 / FULL_SCALE);
/** It ends sooner under other voices: once it has fallen by 36 dB, and is 48 dB below the loudest. */
const FALLEN: f64 = 1.0 / 64;
const MASKED: f32 = 1.0 / 256;
/** -120 dB: a voice that is turned down this far moves on without being computed. */
const MUTED: f32 = <f32>(1e-6 / FULL_SCALE);
/** A fall through the whole range is drawn with at least this many straight lines. */
const LINES_PER_FALL: f64 = 32;

// Where a voice's parts lie, after its own fields.
const FILTER = 192;
const OSCILLATOR = (FILTER + offsetof<Filter>() + 15) & ~15;
const VOLUME_ENVELOPE = OSCILLATOR + 32;
const MOD_ENVELOPE = VOLUME_ENVELOPE + offsetof<Envelope>();
const MOD_LFO = MOD_ENVELOPE + offsetof<Envelope>();
const VIB_LFO = MOD_LFO + offsetof<Lfo>();
export const VOICE_BYTES = (VIB_LFO + offsetof<Lfo>() + 63) & ~63;

/** SoundFont 2.04 section 8.2.4. */
function convex(x: f64): f64 {
  return greater(0, 1 + (2 / RANGE_OCTAVES) * Math.log2(x));
}

function allBelow(gains: v128, limit: f32): bool {
  return i32x4.all_true(f32x4.lt(gains, f32x4.splat(limit)));
}

let maskedBelow: f32 = 0;

/** Takes the highest of all voices' gains, for each bus, before they play a control period. */
export function setLoudest(gains: v128): void {
  maskedBelow = MASKED * max(f32x4.extract_lane(gains, 0), f32x4.extract_lane(gains, 1));
}

/** A sampled voice. Pitch, cutoff and tremolo are in octaves; times are in frames, and multiples of 4. */
@unmanaged
export class Voice {
  /** For the left, right, reverb and chorus buses, before the envelope and tremolo. */
  levels: v128;
  /** What the last run ended on. */
  gains: v128;
  age: f64;
  releaseAge: f64;
  speed: f64;
  modLfoToPitch: f64;
  vibLfoToPitch: f64;
  modEnvToPitch: f64;
  cutoff: f64;
  modLfoToCutoff: f64;
  modEnvToCutoff: f64;
  modLfoToVolume: f64;
  released: bool;
  /** Its last run has taken it down to nothing. */
  diedAway: bool;
  loopsUntilRelease: bool;
  convexModAttack: bool;

  @inline get filter(): Filter {
    return changetype<Filter>(changetype<usize>(this) + FILTER);
  }
  @inline get oscillator(): Oscillator {
    return changetype<Oscillator>(changetype<usize>(this) + OSCILLATOR);
  }
  @inline get volumeEnvelope(): Envelope {
    return changetype<Envelope>(changetype<usize>(this) + VOLUME_ENVELOPE);
  }
  @inline get modEnvelope(): Envelope {
    return changetype<Envelope>(changetype<usize>(this) + MOD_ENVELOPE);
  }
  @inline get modLfo(): Lfo {
    return changetype<Lfo>(changetype<usize>(this) + MOD_LFO);
  }
  @inline get vibLfo(): Lfo {
    return changetype<Lfo>(changetype<usize>(this) + VIB_LFO);
  }

  /** Starts the release now, or starts it again from where it has got to. */
  beginRelease(): void {
    this.volumeEnvelope.releasedFrom = this.amplitudeAt(this.age);
    this.modEnvelope.releasedFrom = this.modEnvelopeAt(this.age);
    this.releaseAge = this.age;
    this.released = true;
    if (this.loopsUntilRelease) this.oscillator.leaveLoop();
  }

  /** Adds to the buses for one control period. False once the voice has ended. */
  render(frame: i32, period: i32): bool {
    for (let start = 0; start < period;) {
      if (!this.released && this.age >= this.releaseAge) this.beginRelease();
      const frames = this.runLength(period - start);
      if (this.age >= this.volumeEnvelope.delayEnd) this.play(frame, start, frames);
      else if (this.released) return false;
      this.age += frames;
      start += frames;
      if (this.diedAway || this.oscillator.ended) return false;
    }
    return true;
  }

  @inline
  private diesAway(age: f64, amplitude: f64, gains: v128): bool {
    if (amplitude >= FALLEN || !(this.released || age > this.volumeEnvelope.holdEnd)) return false;
    return amplitude < SILENT || allBelow(gains, maskedBelow) || (amplitude < FADED && allBelow(gains, ONE_STEP));
  }

  /** A run's gain is a straight line, so it ends at each corner of the volume envelope. */
  @inline
  private runLength(longest: i32): i32 {
    const envelope = this.volumeEnvelope;
    const age = this.age;
    let frames: f64 = longest;
    let rate: f64 = 0;
    if (this.released) rate = envelope.releaseRate;
    else {
      frames = lesser(frames, this.releaseAge - age);
      if (age >= envelope.holdEnd) rate = envelope.heldLevel(age) > envelope.sustain ? envelope.decayRate : 0;
      else if (age >= envelope.attackEnd) frames = lesser(frames, envelope.holdEnd - age);
      else frames = lesser(frames, (age < envelope.delayEnd ? envelope.delayEnd : envelope.attackEnd) - age);
    }
    if (rate * frames * LINES_PER_FALL > 1) frames = 1 / (rate * LINES_PER_FALL);
    return max(4, (<i32>frames) & ~3);
  }

  @inline
  private amplitudeAt(age: f64): f64 {
    const envelope = this.volumeEnvelope;
    let from: f64 = 1;
    let fall: f64;
    if (this.released) {
      from = envelope.releasedFrom;
      fall = (age - this.releaseAge) * envelope.releaseRate;
    } else {
      const level = envelope.heldLevel(age);
      if (age <= envelope.holdEnd) return level;
      fall = 1 - level;
    }
    return from * inline.always(exp2(-RANGE_OCTAVES * fall));
  }

  @inline
  private modEnvelopeAt(age: f64): f64 {
    const envelope = this.modEnvelope;
    if (this.released) return greater(0, envelope.releasedFrom - (age - this.releaseAge) * envelope.releaseRate);
    const level = envelope.heldLevel(age);
    return this.convexModAttack && age < envelope.attackEnd ? convex(level) : level;
  }

  @inline
  private play(frame: i32, start: i32, frames: i32): void {
    const age = this.age;
    if (age === this.volumeEnvelope.delayEnd) {
      this.gains = f32x4.mul(this.levels, f32x4.splat(<f32>this.amplitudeAt(age)));
    }
    const modLfo = this.modLfo.valueAfter(age, frames);
    const vibLfo = this.vibLfo.valueAfter(age, frames);
    const modEnvelope = this.modEnvelopeAt(age + frames * 0.5);

    const amplitude = this.amplitudeAt(age + frames);
    const gain = this.modLfoToVolume === 0 ? amplitude : amplitude * exp2(modLfo * this.modLfoToVolume);
    const from = this.gains;
    let to = f32x4.mul(this.levels, f32x4.splat(<f32>gain));
    this.diedAway = this.diesAway(age + frames, amplitude, to);
    if (this.diedAway) to = f32x4.splat(0);
    this.gains = to;

    const bend = modLfo * this.modLfoToPitch + vibLfo * this.vibLfoToPitch + modEnvelope * this.modEnvToPitch;
    const speed = bend === 0 ? this.speed : this.speed * exp2(bend);
    const step = <u64>(<i64>(lesser(speed, MAX_SPEED) * 4294967296.0));
    if (allBelow(f32x4.pmax(from, to), MUTED)) {
      this.oscillator.advance(step * frames);
      return;
    }

    const filter = this.filter;
    if (filter.damping > 0) {
      const wanted = this.cutoff + modLfo * this.modLfoToCutoff + modEnvelope * this.modEnvToCutoff;
      const cutoff = inline.always(cutoffStepOf(wanted));
      if (cutoff !== filter.tunedTo) filter.tune(cutoff);
    }
    const slope = f32x4.div(f32x4.sub(to, from), f32x4.splat(<f32>frames));
    for (let done = 0; done < frames && !this.oscillator.ended;) {
      const run = inline.always(withinReach(step, frames - done));
      const gains = f32x4.add(from, f32x4.mul(slope, f32x4.splat(<f32>done)));
      if (filter.damping > 0) {
        beginFilteredRun(start + done, run);
        mixFiltered(filter, this.oscillator.take(step * run), step, gains, slope);
      } else mix(this.oscillator.take(step * run), step, gains, slope, frame + start + done, run);
      done += run;
    }
  }
}
