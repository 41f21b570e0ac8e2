import { CHORUS, LEFT, REVERB, RIGHT } from './buses';
import { Filter } from './filter';

export const MAX_RUN = 128;
/** One voice's run of frames, on its way from the oscillator to the buses. */
export const RUN: usize = memory.data(MAX_RUN * 4, 64);

/** Keeps a filter that is fed silence clear of denormal numbers, which are slow. Full scale is 2^29. */
const QUIETEST: f32 = 1e-3;

/** Each set of constant flags compiles to a loop of its own. A gain has a lane for each bus, and moves from `from` to `to`. */
function mixRun(filtered: bool, sends: bool, filter: Filter, from: v128, to: v128, offset: usize, frames: i32): void {
  const slope = f32x4.div(f32x4.sub(to, from), f32x4.splat(<f32>frames));
  const stride = f32x4.mul(slope, f32x4.splat(4));
  const ramp = f32x4(0, 1, 2, 3);
  let left = f32x4.add(f32x4.shuffle(from, from, 0, 0, 0, 0), f32x4.mul(ramp, f32x4.shuffle(slope, slope, 0, 0, 0, 0)));
  let right = f32x4.add(
    f32x4.shuffle(from, from, 1, 1, 1, 1),
    f32x4.mul(ramp, f32x4.shuffle(slope, slope, 1, 1, 1, 1)),
  );
  let reverb = f32x4.add(
    f32x4.shuffle(from, from, 2, 2, 2, 2),
    f32x4.mul(ramp, f32x4.shuffle(slope, slope, 2, 2, 2, 2)),
  );
  let chorus = f32x4.add(
    f32x4.shuffle(from, from, 3, 3, 3, 3),
    f32x4.mul(ramp, f32x4.shuffle(slope, slope, 3, 3, 3, 3)),
  );
  const leftStride = f32x4.shuffle(stride, stride, 0, 0, 0, 0);
  const rightStride = f32x4.shuffle(stride, stride, 1, 1, 1, 1);
  const reverbStride = f32x4.shuffle(stride, stride, 2, 2, 2, 2);
  const chorusStride = f32x4.shuffle(stride, stride, 3, 3, 3, 3);

  const zero = f32x4.splat(0);
  const fromFirst = filter.response;
  const fromSecond = f32x4.shuffle(zero, fromFirst, 3, 4, 5, 6);
  const fromThird = f32x4.shuffle(zero, fromFirst, 2, 3, 4, 5);
  const fromFourth = f32x4.shuffle(zero, fromFirst, 1, 2, 3, 4);
  const fromLast = filter.fromLast;
  const fromSecondLast = filter.fromSecondLast;
  let lastInput = filter.lastInput;
  let lastPairSums = filter.lastPairSums;
  let y = filter.lastOutput;

  let at: usize = 0;
  const end = <usize>frames * 4;
  do {
    const input = v128.load(at, RUN);
    if (filtered) {
      const pairSums = f32x4.add(input, f32x4.shuffle(lastInput, input, 3, 4, 5, 6));
      const u = f32x4.add(pairSums, f32x4.shuffle(lastPairSums, pairSums, 3, 4, 5, 6));
      lastInput = input;
      lastPairSums = pairSums;
      const early = f32x4.add(
        f32x4.mul(fromFirst, f32x4.shuffle(u, u, 0, 0, 0, 0)),
        f32x4.mul(fromSecond, f32x4.shuffle(u, u, 1, 1, 1, 1)),
      );
      const late = f32x4.add(
        f32x4.mul(fromThird, f32x4.shuffle(u, u, 2, 2, 2, 2)),
        f32x4.mul(fromFourth, f32x4.shuffle(u, u, 3, 3, 3, 3)),
      );
      const fedBack = f32x4.add(
        f32x4.mul(fromLast, f32x4.shuffle(y, y, 3, 3, 3, 3)),
        f32x4.mul(fromSecondLast, f32x4.shuffle(y, y, 2, 2, 2, 2)),
      );
      y = f32x4.add(f32x4.add(early, late), fedBack);
    } else {
      y = input;
    }
    const bus = offset + at;
    v128.store(bus, f32x4.add(v128.load(bus, LEFT), f32x4.mul(y, left)), LEFT);
    v128.store(bus, f32x4.add(v128.load(bus, RIGHT), f32x4.mul(y, right)), RIGHT);
    left = f32x4.add(left, leftStride);
    right = f32x4.add(right, rightStride);
    if (sends) {
      v128.store(bus, f32x4.add(v128.load(bus, REVERB), f32x4.mul(y, reverb)), REVERB);
      v128.store(bus, f32x4.add(v128.load(bus, CHORUS), f32x4.mul(y, chorus)), CHORUS);
      reverb = f32x4.add(reverb, reverbStride);
      chorus = f32x4.add(chorus, chorusStride);
    }
    at += 16;
  } while (at < end);

  if (!filtered) return;
  filter.lastInput = lastInput;
  filter.lastPairSums = lastPairSums;
  filter.lastOutput = v128.and(y, f32x4.gt(f32x4.abs(y), f32x4.splat(QUIETEST)));
}

/** Adds `RUN` to the buses, through the filter if it is on. */
export function mix(filter: Filter, from: v128, to: v128, frame: i32, frames: i32): void {
  const sends = i64x2.extract_lane(v128.or(from, to), 1) !== 0;
  const offset = <usize>frame * 4;
  if (filter.damping > 0) {
    if (sends) inline.always(mixRun(true, true, filter, from, to, offset, frames));
    else inline.always(mixRun(true, false, filter, from, to, offset, frames));
  } else if (sends) inline.always(mixRun(false, true, filter, from, to, offset, frames));
  else inline.always(mixRun(false, false, filter, from, to, offset, frames));
}
