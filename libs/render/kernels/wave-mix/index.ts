// Gives a resampled wave its envelope, and adds it to the buses. src/chip/wave-mixer.ts is the other side.

const MAX_FRAMES = 1024;
const ROW_BYTES = MAX_FRAMES * 4;

/** A change of gain takes up to this many frames: soon, but without a click. */
const GLIDE_FRAMES = 64;

export const CHANNELS = memory.data(2 * ROW_BYTES, 16);
export const BUSES = memory.data(4 * ROW_BYTES, 16);

/** Scales a channel by a level that, after each frame, is multiplied by `factor` or gains `slope`: one of the two. */
export function shape(channel: i32, start: i32, frames: i32, level: f64, factor: f64, slope: f64): void {
  const square = factor * factor;
  const factors = f32x4.splat(<f32>(square * square));
  const slopes = f32x4.splat(<f32>(4 * slope));
  let levels = f32x4(
    <f32>level,
    <f32>(level * factor + slope),
    <f32>(level * square + 2 * slope),
    <f32>(level * square * factor + 3 * slope),
  );
  let at = CHANNELS + channel * ROW_BYTES + start * 4;
  const end = at + frames * 4;
  for (; at + 16 <= end; at += 16) {
    v128.store(at, f32x4.mul(v128.load(at), levels));
    levels = f32x4.add(f32x4.mul(levels, factors), slopes);
  }
  for (; at < end; at += 4) {
    store<f32>(at, load<f32>(at) * f32x4.extract_lane(levels, 0));
    levels = v128.shuffle<f32>(levels, levels, 1, 2, 3, 0);
  }
}

/** Adds a channel to a bus from `offset` on, at a gain that glides to `to`. `frames` is a multiple of 4. */
export function add(channel: i32, bus: i32, offset: i32, frames: i32, from: f32, to: f32): void {
  const input = CHANNELS + channel * ROW_BYTES;
  const output = BUSES + bus * ROW_BYTES + offset * 4;
  const slope = f32x4.splat((from - to) / <f32>min(frames, GLIDE_FRAMES));
  let remaining = f32x4.sub(f32x4.splat(<f32>min(frames, GLIDE_FRAMES)), f32x4(0, 1, 2, 3));
  for (let at = 0; at < frames * 4; at += 16) {
    const gain = f32x4.add(f32x4.splat(to), f32x4.mul(f32x4.pmax(remaining, f32x4.splat(0)), slope));
    v128.store(output + at, f32x4.add(v128.load(output + at), f32x4.mul(v128.load(input + at), gain)));
    remaining = f32x4.sub(remaining, f32x4.splat(4));
  }
}
