// Taps that sweep along one delay line.
import { BLOCK_FRAMES, BUS_BYTES, CHORUS, LEFT, RIGHT } from './buses';
import { Rings } from './rings';

let line = changetype<Rings>(0);
/** Bytes of silence at the line's end. Once it holds nothing else, the taps have nothing to add. */
let silence: usize = 0;

export function prepareChorus(longestDelay: i32): void {
  line = Rings.create(1, longestDelay + BLOCK_FRAMES);
  silence = line.mask + 1;
}

function busIsSilent(): bool {
  for (let at: usize = 0; at < BUS_BYTES; at += 16) if (v128.any_true(v128.load(at, CHORUS))) return false;
  return true;
}

/** Takes in the next block from the chorus bus. */
export function feedChorus(): void {
  silence = busIsSilent() ? min(silence + BUS_BYTES, line.mask + 1) : 0;
  line.finishBlock();
  memory.copy(line.first + line.position, CHORUS, BUS_BYTES);
  if (line.position === 0) line.copyGuards(1);
}

/** Adds a tap to one side. Over the block, its delay in frames moves from `from` to `to`. */
export function renderChorusTap(right: bool, from: f64, to: f64, level: f32): void {
  if (silence > line.mask) return;
  const ring = line.first;
  const mask = line.mask;
  const position = line.position - 4;
  const bus = right ? RIGHT : LEFT;
  const slope = (to - from) / BLOCK_FRAMES;
  const drift = f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(<f32>slope));
  const gain = f32x4.splat(level);
  // With 32 bits of fraction.
  let delay = <i64>(from * 4294967296.0);
  const stride = <i64>(slope * 4 * 4294967296.0);
  for (let at: usize = 0; at < BUS_BYTES; at += 16, delay += stride) {
    const address = ring + ((position + at - <usize>(delay >> 32) * 4) & mask);
    const near = v128.load(address, 4);
    const fraction = f32x4.add(f32x4.splat(<f32>(<i32>((<u32>delay) >> 8)) * <f32>(1.0 / 16777216)), drift);
    const tap = f32x4.add(near, f32x4.mul(f32x4.sub(v128.load(address), near), fraction));
    v128.store(bus + at, f32x4.add(v128.load(bus + at), f32x4.mul(tap, gain)));
  }
}
