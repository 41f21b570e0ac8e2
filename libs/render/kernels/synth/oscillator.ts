// Cubic interpolation of 16-bit waves. Positions are in frames, with 32 bits of fraction.

/** The most frames that are computed with one setting of the controls. */
export const MAX_RUN = 128;

const PHASES = 1024;
/** Four Catmull-Rom weights for each phase, with 14 bits of fraction. */
const WEIGHTS: usize = memory.data(PHASES * 8, 64);
/** What `interpolate` gives for a full-scale sample. */
export const FULL_SCALE: f64 = 32768.0 * 16384.0;

const ONE: u64 = 1 << 32;
/** Added to every position, so that cutting it to a phase rounds it. */
const HALF_PHASE: u64 = ONE / PHASES / 2;

/** The most frames of a wave that one run may cross. */
const REACH = 512;
/** Four frames at this speed are within reach. */
export const MAX_SPEED: f64 = REACH / 4;
const SEAM_SIDE = REACH + 8;
export const SEAM_BYTES = SEAM_SIDE * 4;

export function prepareWeights(): void {
  for (let phase = 0; phase < PHASES; phase++) {
    const x = <f64>phase / PHASES;
    const before = <i32>nearest<f64>(8192 * x * (x * (2 - x) - 1));
    const next = <i32>nearest<f64>(8192 * x * (x * (4 - 3 * x) + 1));
    const after = <i32>nearest<f64>(8192 * x * x * (x - 1));
    const address = WEIGHTS + phase * 8;
    store<i16>(address, before);
    store<i16>(address, 16384 - before - next - after, 2);
    store<i16>(address, next, 4);
    store<i16>(address, after, 6);
  }
}

/** Two frames, each as two partial sums. */
function weighPair(first: u64, second: u64): v128 {
  const taps = v128.load64_lane((<usize>(second >> 32)) << 1, v128.load64_zero((<usize>(first >> 32)) << 1), 1);
  const firstWeights = v128.load64_zero(((<u32>first) >> 22) << 3, WEIGHTS);
  return i32x4.dot_i16x8_s(taps, v128.load64_lane(((<u32>second) >> 22) << 3, firstWeights, 1, WEIGHTS));
}

/** The samples at four positions in memory, as `Oscillator.take` gives them. */
export function interpolate(first: u64, second: u64, third: u64, fourth: u64): v128 {
  const a = inline.always(weighPair(first, second));
  const b = inline.always(weighPair(third, fourth));
  return f32x4.convert_i32x4_s(i32x4.add(i32x4.shuffle(a, b, 0, 2, 4, 6), i32x4.shuffle(a, b, 1, 3, 5, 7)));
}

/** As many of `frames` as one run can take at this step. */
export function withinReach(step: u64, frames: i32): i32 {
  return step * frames <= REACH * ONE ? frames : (<i32>((REACH * ONE) / step)) & ~3;
}

/**
 * Reads a wave. So that the inner loop needs no test, a run that nears the loop's or the wave's end reads the seam:
 * a copy of what comes before that boundary, followed by the loop over and over, or by silence.
 */
@unmanaged
export class Oscillator {
  position: u64;
  wave: usize;
  seam: usize;
  end: i32;
  boundary: i32;
  /** 0 when not looping. */
  loopLength: i32;
  seamReady: bool;

  start(wave: usize, seam: usize, start: i32, end: i32, loopStart: i32, loopEnd: i32): void {
    this.position = ((<u64>start) << 32) + HALF_PHASE;
    this.wave = wave;
    this.seam = seam;
    this.end = end;
    this.loopLength = loopEnd - loopStart;
    this.boundary = loopEnd > loopStart ? loopEnd : end;
  }

  leaveLoop(): void {
    if (<i32>(this.position >> 32) >= this.boundary) this.position -= (<u64>this.loopLength) << 32;
    this.loopLength = 0;
    this.boundary = this.end;
    this.seamReady = false;
  }

  @inline
  get ended(): bool {
    return this.loopLength === 0 && <i32>(this.position >> 32) > this.boundary;
  }

  @inline
  advance(distance: u64): void {
    this.position += distance;
    // It wraps one frame late, so that the tap before the position is within the loop too.
    const past = <i32>(this.position >> 32) - this.boundary - 1;
    const length = this.loopLength;
    if (past < 0 || length === 0) return;
    this.position -= (<u64>(past < length ? length : (past / length + 1) * length)) << 32;
  }

  /** Moves on by a run, and gives where in memory it starts. The whole part counts samples up to the first tap. */
  @inline
  take(distance: u64): u64 {
    const position = this.position;
    let origin = <i64>(this.wave >> 1);
    if (<i32>((position + distance) >> 32) + 2 >= this.boundary) {
      if (!this.seamReady) this.fillSeam();
      origin = <i64>(this.seam >> 1) + SEAM_SIDE - this.boundary;
    }
    this.advance(distance);
    return position + ((origin - 1) << 32);
  }

  private fillSeam(): void {
    const middle = this.seam + SEAM_SIDE * 2;
    // Each wave has a frame of silence before it.
    const before = min(SEAM_SIDE, this.boundary + 1) * 2;
    memory.copy(middle - before, this.wave + this.boundary * 2 - before, before);
    const loopBytes = this.loopLength * 2;
    if (loopBytes === 0) memory.fill(middle, 0, SEAM_SIDE * 2);
    for (let filled = 0; loopBytes > 0 && filled < SEAM_SIDE * 2; filled += loopBytes) {
      memory.copy(middle + filled, this.wave + this.boundary * 2 - loopBytes, min(loopBytes, SEAM_SIDE * 2 - filled));
    }
    this.seamReady = true;
  }
}
