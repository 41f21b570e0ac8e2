// Voices with no filter: one at a time, four frames to a vector.
import { CHORUS, LEFT, REVERB, RIGHT } from './buses';
import { interpolate } from './oscillator';

/** The first four frames of a line. */
function rampOf(from: f32, slope: f32): v128 {
  return f32x4.add(f32x4.splat(from), f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(slope)));
}

/** Each value of the constant `sends` compiles to a loop of its own. */
function mixRun(sends: bool, position: u64, step: u64, from: v128, slope: v128, frame: i32, frames: i32): void {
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
    if (sends) {
      v128.store(at, f32x4.add(v128.load(at, REVERB), f32x4.mul(y, reverb)), REVERB);
      v128.store(at, f32x4.add(v128.load(at, CHORUS), f32x4.mul(y, chorus)), CHORUS);
      reverb = f32x4.add(reverb, reverbStride);
      chorus = f32x4.add(chorus, chorusStride);
    }
    at += 16;
  } while (at < end);
}

/** Whether gains, which have a lane for each bus, send anything to the effects. */
export function hasSends(from: v128, slope: v128): bool {
  return i64x2.extract_lane(v128.or(from, slope), 1) !== 0;
}

/** Adds a run of a wave to the buses. Its gains start at `from` and move by `slope` each frame. */
export function mix(position: u64, step: u64, from: v128, slope: v128, frame: i32, frames: i32): void {
  if (hasSends(from, slope)) inline.always(mixRun(true, position, step, from, slope, frame, frames));
  else inline.always(mixRun(false, position, step, from, slope, frame, frames));
}
