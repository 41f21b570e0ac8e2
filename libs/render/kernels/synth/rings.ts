import { allocateZeroed } from './arena';
import { BUS_BYTES } from './buses';

/** After each ring comes a copy of its first four frames, so that a read of four need not wrap. */
const GUARD_BYTES = 64;

/** Delay lines of one length, written four frames at a time at one shared position. */
@unmanaged
export class Rings {
  first: usize;
  mask: usize;
  stride: usize;
  /** Where the block being processed starts. */
  position: usize;

  static create(count: usize, longestDelay: i32): Rings {
    const bytes = max<usize>(BUS_BYTES, 1 << (32 - clz(longestDelay * 4 + 64)));
    const rings = changetype<Rings>(allocateZeroed(offsetof<Rings>()));
    rings.mask = bytes - 1;
    rings.stride = bytes + GUARD_BYTES;
    rings.first = allocateZeroed(count * rings.stride);
    return rings;
  }

  /** Call once the first four frames of the rings have been written. */
  copyGuards(count: usize): void {
    for (let ring: usize = 0; ring < count; ring++) {
      const start = this.first + ring * this.stride;
      v128.store(start + this.mask + 1, v128.load(start));
    }
  }

  finishBlock(): void {
    this.position = (this.position + BUS_BYTES) & this.mask;
  }
}
