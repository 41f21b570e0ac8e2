// Four all-pass diffusers into a network of eight delay lines that feed each other through a Hadamard matrix.
// Every delay is longer than a vector, so four consecutive frames are computed at once.
import { BUS_BYTES, LEFT, REVERB, RIGHT } from './buses';
import { Rings } from './rings';

const LINES: usize = 8;
const DIFFUSERS: usize = 4;
const DIFFUSION: f32 = 0.6;
/** A constant input that keeps a dying tail clear of denormal numbers, which are slow. */
const FLOOR: f32 = 1e-18;

/** For each line, then each diffuser: two gains as vectors, and the delay in bytes. */
const TAP_BYTES = 48;
const TAPS: usize = memory.data(<i32>(LINES + DIFFUSERS) * TAP_BYTES, 16);

let lines = changetype<Rings>(0);
let diffusers = changetype<Rings>(0);
let level: f32 = 0;

export function prepareReverb(longestLine: i32, longestDiffuser: i32, outputLevel: f32): void {
  lines = Rings.create(LINES, longestLine);
  diffusers = Rings.create(DIFFUSERS, longestDiffuser);
  level = outputLevel;
}

/** The line gives `gain` of the frame at its delay plus `laterGain` of the one before, which damps the treble. */
export function setReverbLine(line: i32, delay: i32, gain: f32, laterGain: f32): void {
  const tap = TAPS + line * TAP_BYTES;
  v128.store(tap, f32x4.splat(gain));
  v128.store(tap, f32x4.splat(laterGain), 16);
  store<i32>(tap, delay * 4, 32);
}

export function setReverbDiffuser(diffuser: i32, delay: i32): void {
  store<i32>(TAPS + (LINES + diffuser) * TAP_BYTES, delay * 4, 32);
}

function readLine(line: usize, first: usize, stride: usize, mask: usize, position: usize): v128 {
  const tap = TAPS + line * TAP_BYTES;
  const address = first + line * stride + ((position - load<usize>(tap, 32) - 4) & mask);
  return f32x4.add(f32x4.mul(v128.load(address, 4), v128.load(tap)), f32x4.mul(v128.load(address), v128.load(tap, 16)));
}

function diffuse(): void {
  const mask = diffusers.mask;
  const gain = f32x4.splat(DIFFUSION);
  const floor = f32x4.splat(FLOOR);
  for (let diffuser: usize = 0; diffuser < DIFFUSERS; diffuser++) {
    const ring = diffusers.first + diffuser * diffusers.stride;
    const delay = load<usize>(TAPS + (LINES + diffuser) * TAP_BYTES, 32);
    let position = diffusers.position;
    for (let at: usize = 0; at < BUS_BYTES; at += 16, position += 16) {
      const delayed = v128.load(ring + ((position - delay) & mask));
      const fed = f32x4.add(f32x4.add(v128.load(at, REVERB), floor), f32x4.mul(delayed, gain));
      v128.store(ring + position, fed);
      if (position === 0) v128.store(ring + mask + 1, fed);
      v128.store(at, f32x4.sub(delayed, f32x4.mul(fed, gain)), REVERB);
    }
  }
  diffusers.finishBlock();
}

/** Adds the reverberation of the reverb bus to the left and right buses. */
export function renderReverb(): void {
  diffuse();
  const first = lines.first;
  const stride = lines.stride;
  const mask = lines.mask;
  const output = f32x4.splat(level);
  let position = lines.position;
  for (let at: usize = 0; at < BUS_BYTES; at += 16, position += 16) {
    const x0 = inline.always(readLine(0, first, stride, mask, position));
    const x1 = inline.always(readLine(1, first, stride, mask, position));
    const a0 = f32x4.add(x0, x1);
    const a1 = f32x4.sub(x0, x1);
    const x2 = inline.always(readLine(2, first, stride, mask, position));
    const x3 = inline.always(readLine(3, first, stride, mask, position));
    const a2 = f32x4.add(x2, x3);
    const a3 = f32x4.sub(x2, x3);
    const x4 = inline.always(readLine(4, first, stride, mask, position));
    const x5 = inline.always(readLine(5, first, stride, mask, position));
    const a4 = f32x4.add(x4, x5);
    const a5 = f32x4.sub(x4, x5);
    const x6 = inline.always(readLine(6, first, stride, mask, position));
    const x7 = inline.always(readLine(7, first, stride, mask, position));
    const a6 = f32x4.add(x6, x7);
    const a7 = f32x4.sub(x6, x7);

    const b0 = f32x4.add(a0, a2);
    const b1 = f32x4.add(a1, a3);
    const b2 = f32x4.sub(a0, a2);
    const b3 = f32x4.sub(a1, a3);
    const b4 = f32x4.add(a4, a6);
    const b5 = f32x4.add(a5, a7);
    const b6 = f32x4.sub(a4, a6);
    const b7 = f32x4.sub(a5, a7);

    const left = f32x4.add(b1, b5);
    const right = f32x4.add(b2, b6);
    v128.store(at, f32x4.add(v128.load(at, LEFT), f32x4.mul(left, output)), LEFT);
    v128.store(at, f32x4.add(v128.load(at, RIGHT), f32x4.mul(right, output)), RIGHT);

    const input = v128.load(at, REVERB);
    const write = first + position;
    v128.store(write, f32x4.add(f32x4.add(b0, b4), input));
    v128.store(write + stride, f32x4.add(left, input));
    v128.store(write + stride * 2, f32x4.add(right, input));
    v128.store(write + stride * 3, f32x4.add(f32x4.add(b3, b7), input));
    v128.store(write + stride * 4, f32x4.add(f32x4.sub(b0, b4), input));
    v128.store(write + stride * 5, f32x4.add(f32x4.sub(b1, b5), input));
    v128.store(write + stride * 6, f32x4.add(f32x4.sub(b2, b6), input));
    v128.store(write + stride * 7, f32x4.add(f32x4.sub(b3, b7), input));
    if (position === 0) lines.copyGuards(LINES);
  }
  lines.finishBlock();
}
