// Voices with no filter: one at a time, four frames to a vector.
import { CHORUS, LEFT, REVERB, RIGHT } from './buses';
import { interpolate } from './oscillator';

/** The first four frames of a line. */
function rampOf(from: f32, slope: f32): v128 {
  return f32x4.add(f32x4.splat(from), f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(slope)));
}

/** Each value of the constant `buses` compiles to a loop of its own. */
function mixRun(buses: i32, position: u64, step: u64, from: v128, slope: v128, frame: i32, frames: i32): void {
  let left = inline.always(rampOf(f32x4.extract_lane(from, 0), f32x4.extract_lane(slope, 0)));
  let right = inline.always(rampOf(f32x4.extract_lane(from, 1), f32x4.extract_lane(slope, 1)));
  let reverb = inline.always(rampOf(f32x4.extract_lane(from, 2), f32x4.extract_lane(slope, 2)));
  let chorus = inline.always(rampOf(f32x4.extract_lane(from, 3), f32x4.extract_lane(slope, 3)));
  const stride = f32x4.mul(slope, f32x4.splat(4));
  const leftStride = f32x4.shuffle(stride, stride, 0, 0, 0, 0);
  const rightStride = f32x4.shuffle(stride, stride, 1, 1, 1, 1);
  const reverbStride = f32x4.shuffle(stride, stride, 2, 2, 2, 2);
  const chorusStride = f32x4.shuffle(stride, stride, 3, 3, 3, 3);
  let at = <usize>frame * 4;
  const end = at + <usize>frames * 4;
  do {
    const third = position + 2 * step;
    const y = inline.always(interpolate(position, position + step, third, third + step));
    position = third + 2 * step;
    v128.store(at, f32x4.add(v128.load(at, LEFT), f32x4.mul(y, left)), LEFT);
    v128.store(at, f32x4.add(v128.load(at, RIGHT), f32x4.mul(y, right)), RIGHT);
    left = f32x4.add(left, leftStride);
    right = f32x4.add(right, rightStride);
    if (buses > 2) {
      v128.store(at, f32x4.add(v128.load(at, REVERB), f32x4.mul(y, reverb)), REVERB);
      reverb = f32x4.add(reverb, reverbStride);
    }
    if (buses > 3) {
      v128.store(at, f32x4.add(v128.load(at, CHORUS), f32x4.mul(y, chorus)), CHORUS);
      chorus = f32x4.add(chorus, chorusStride);
    }
    at += 16;
  } while (at < end);
}

/** How many buses, in their order, gains with a lane for each reach: most voices send nothing to the chorus. */
export function busesOf(from: v128, slope: v128): i32 {
  const either = v128.or(from, slope);
  return i32x4.extract_lane(either, 3) !== 0 ? 4 : i32x4.extract_lane(either, 2) !== 0 ? 3 : 2;
}

/** Adds a run of a wave to the buses. Its gains start at `from` and move by `slope` each frame. */
export function mix(position: u64, step: u64, from: v128, slope: v128, frame: i32, frames: i32): void {
  const buses = inline.always(busesOf(from, slope));
  if (buses === 2) inline.always(mixRun(2, position, step, from, slope, frame, frames));
  else if (buses === 3) inline.always(mixRun(3, position, step, from, slope, frame, frames));
  else inline.always(mixRun(4, position, step, from, slope, frame, frames));
}
