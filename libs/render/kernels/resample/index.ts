// Band-limited interpolation. src/signal/resampler.ts designs the filters and places the buffers.

export const FREE = __heap_base;

/**
 * Writes `frames` samples. Each is the dot product of `taps` input samples, a multiple of 16, with the filter's row for
 * the fraction of its position. The filter has `phases + 1` rows.
 */
export function resample(
  input: usize,
  output: usize,
  frames: i32,
  start: f64,
  step: f64,
  filter: usize,
  taps: i32,
  phases: i32,
): void {
  const rowBytes = <usize>taps * 4;
  // Positions have 32 fractional bits.
  const increment = <u64>(step * 4294967296.0 + 0.5);
  let position = <u64>(start * 4294967296.0);
  for (let frame = 0; frame < frames; frame++, position += increment) {
    const phase = <usize>(((position & 0xffffffff) * phases + 0x80000000) >> 32);
    let samples = input + <usize>(position >> 32) * 4;
    let weights = filter + phase * rowBytes;
    const end = weights + rowBytes;
    let even = f32x4.splat(0);
    let odd = even;
    do {
      const first = f32x4.mul(v128.load(samples), v128.load(weights));
      const second = f32x4.mul(v128.load(samples, 16), v128.load(weights, 16));
      const third = f32x4.mul(v128.load(samples, 32), v128.load(weights, 32));
      const fourth = f32x4.mul(v128.load(samples, 48), v128.load(weights, 48));
      even = f32x4.add(even, f32x4.add(first, third));
      odd = f32x4.add(odd, f32x4.add(second, fourth));
      samples += 64;
      weights += 64;
    } while (weights < end);
    let sum = f32x4.add(even, odd);
    sum = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
    store<f32>(output + frame * 4, f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1));
  }
}

/** Writes `frames` samples, each on the straight line between the two input samples around its position. */
export function interpolate(input: usize, output: usize, frames: i32, start: f64, step: f64): void {
  const increment = <u64>(step * 4294967296.0 + 0.5);
  let position = <u64>(start * 4294967296.0);
  for (let frame = 0; frame < frames; frame++, position += increment) {
    const at = input + <usize>(position >> 32) * 4;
    const fraction = <f32>(<i32>((position >> 8) & 0xffffff)) * <f32>(1.0 / 16777216.0);
    const before = load<f32>(at);
    store<f32>(output + frame * 4, before + (load<f32>(at, 4) - before) * fraction);
  }
}
