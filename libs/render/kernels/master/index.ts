// Measures a slice of audio, and scales it for output. src/mastering/master-kernel.ts is the other side.

const MAX_FRAMES = 8192;
const TAPS = 16;
/** Each channel is preceded by the end of the chunk before, which the oversampling filter reads. */
const CHANNEL_BYTES = (TAPS + MAX_FRAMES) * 4;
const CHANNELS = memory.data(2 * CHANNEL_BYTES, 16);

export const LEFT = CHANNELS + TAPS * 4;
export const RIGHT = LEFT + CHANNEL_BYTES;
export const INTERLEAVED = memory.data(MAX_FRAMES * 4, 16);
/** Two biquads of five doubles: b0, b1, b2, a1, a2. */
export const WEIGHTING = memory.data(2 * 5 * 8, 16);
/** For each tap, its weight at a quarter, a half and three quarters of a sample, each in four lanes. */
export const OVERSAMPLING = memory.data(TAPS * 3 * 16, 16);
/** Two delays for each biquad, each a double for each channel. */
export const FILTER_STATE = memory.data(4 * 16, 16);

function highestLane(lanes: v128): f32 {
  const halves = f32x4.pmax(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return max(f32x4.extract_lane(halves, 0), f32x4.extract_lane(halves, 1));
}

function coefficient(index: i32): v128 {
  return v128.load64_splat(WEIGHTING + index * 8);
}

/** The sum of squares of both channels after the weighting filters, which carry on from the last call. */
export function energy(start: i32, frames: i32): f64 {
  let shelf1 = v128.load(FILTER_STATE);
  let shelf2 = v128.load(FILTER_STATE, 16);
  let pass1 = v128.load(FILTER_STATE, 32);
  let pass2 = v128.load(FILTER_STATE, 48);
  // An offset that the high-pass removes. Without it, silence lets the state sink to denormals, which are slow.
  const offset = f64x2.splat(1e-20);
  let sum = f64x2.splat(0);
  for (let at = start * 4; at < (start + frames) * 4; at += 4) {
    const pair = v128.load32_lane(RIGHT + at, v128.load32_zero(LEFT + at), 1);
    const x = f64x2.add(f64x2.promote_low_f32x4(pair), offset);
    const y = f64x2.add(f64x2.mul(x, coefficient(0)), shelf1);
    shelf1 = f64x2.sub(f64x2.add(f64x2.mul(x, coefficient(1)), shelf2), f64x2.mul(y, coefficient(3)));
    shelf2 = f64x2.sub(f64x2.mul(x, coefficient(2)), f64x2.mul(y, coefficient(4)));
    const z = f64x2.add(f64x2.mul(y, coefficient(5)), pass1);
    pass1 = f64x2.sub(f64x2.add(f64x2.mul(y, coefficient(6)), pass2), f64x2.mul(z, coefficient(8)));
    pass2 = f64x2.sub(f64x2.mul(y, coefficient(7)), f64x2.mul(z, coefficient(9)));
    sum = f64x2.add(sum, f64x2.mul(z, z));
  }
  v128.store(FILTER_STATE, shelf1);
  v128.store(FILTER_STATE, shelf2, 16);
  v128.store(FILTER_STATE, pass1, 32);
  v128.store(FILTER_STATE, pass2, 48);
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** The largest sample of either channel. `frames` is a multiple of 4, here and below. */
export function samplePeak(start: i32, frames: i32): f32 {
  let peak = f32x4.splat(0);
  for (let at = start * 4; at < (start + frames) * 4; at += 16) {
    peak = f32x4.pmax(peak, f32x4.pmax(f32x4.abs(v128.load(LEFT + at)), f32x4.abs(v128.load(RIGHT + at))));
  }
  return highestLane(peak);
}

/** The largest value between the samples of either channel, at four times the rate. It lags by half the taps. */
export function peakBetweenSamples(start: i32, frames: i32): f32 {
  let peak = f32x4.splat(0);
  for (let at = start * 4; at < (start + frames) * 4; at += 16) {
    let left1 = f32x4.splat(0);
    let left2 = left1;
    let left3 = left1;
    let right1 = left1;
    let right2 = left1;
    let right3 = left1;
    for (let tap = 0; tap < TAPS; tap++) {
      const left = v128.load(at + tap * 4, CHANNELS + 4);
      const right = v128.load(at + tap * 4, CHANNELS + 4 + CHANNEL_BYTES);
      const quarter = v128.load(tap * 48, OVERSAMPLING);
      const half = v128.load(tap * 48, OVERSAMPLING + 16);
      const threeQuarters = v128.load(tap * 48, OVERSAMPLING + 32);
      left1 = f32x4.add(left1, f32x4.mul(left, quarter));
      left2 = f32x4.add(left2, f32x4.mul(left, half));
      left3 = f32x4.add(left3, f32x4.mul(left, threeQuarters));
      right1 = f32x4.add(right1, f32x4.mul(right, quarter));
      right2 = f32x4.add(right2, f32x4.mul(right, half));
      right3 = f32x4.add(right3, f32x4.mul(right, threeQuarters));
    }
    peak = f32x4.pmax(peak, f32x4.pmax(f32x4.pmax(f32x4.abs(left1), f32x4.abs(left2)), f32x4.abs(left3)));
    peak = f32x4.pmax(peak, f32x4.pmax(f32x4.pmax(f32x4.abs(right1), f32x4.abs(right2)), f32x4.abs(right3)));
  }
  return highestLane(peak);
}

/** Scales both channels by a gain that goes in a straight line. */
export function amplify(start: i32, frames: i32, from: f32, to: f32): void {
  const slope = f32x4.splat((to - from) / <f32>frames);
  let index = f32x4(0, 1, 2, 3);
  for (let at = start * 4; at < (start + frames) * 4; at += 16) {
    const gain = f32x4.add(f32x4.splat(from), f32x4.mul(index, slope));
    v128.store(LEFT + at, f32x4.mul(v128.load(LEFT + at), gain));
    v128.store(RIGHT + at, f32x4.mul(v128.load(RIGHT + at), gain));
    index = f32x4.add(index, f32x4.splat(4));
  }
}

/** The furthest that either channel goes in the direction of `sign`, 1 or -1, and at least 0. Any range will do. */
export function reach(start: i32, frames: i32, sign: f32): f32 {
  const signs = f32x4.splat(sign);
  const end = (start + frames) * 4;
  let lanes = f32x4.splat(0);
  let at = start * 4;
  for (; at + 16 <= end; at += 16) {
    lanes = f32x4.pmax(
      lanes,
      f32x4.pmax(f32x4.mul(v128.load(LEFT + at), signs), f32x4.mul(v128.load(RIGHT + at), signs)),
    );
  }
  let furthest = highestLane(lanes);
  for (; at < end; at += 4) furthest = max(furthest, max(load<f32>(LEFT + at) * sign, load<f32>(RIGHT + at) * sign));
  return furthest;
}

function toIntegers(address: usize): v128 {
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(v128.load(address), f32x4.splat(32767))));
}

/** Writes the chunk to `INTERLEAVED` as 16-bit samples. */
export function interleave(frames: i32, channels: i32): void {
  for (let at = 0; at < frames * 4; at += 16) {
    const both = i16x8.narrow_i32x4_s(toIntegers(LEFT + at), toIntegers(RIGHT + at));
    if (channels === 1) v128.store64_lane(INTERLEAVED + at / 2, both, 0);
    else v128.store(INTERLEAVED + at, v128.shuffle<i16>(both, both, 0, 4, 1, 5, 2, 6, 3, 7));
  }
}
