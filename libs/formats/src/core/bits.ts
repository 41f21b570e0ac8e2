import { ByteWriter } from './byte-writer.js';

/** Reads bits, each byte from bit 7 down. Past the end it gives zeros, and `remaining` goes negative. */
export class BitReader {
  private position = 0;

  constructor(private readonly data: Uint8Array) {}

  get remaining(): number {
    return this.data.length * 8 - this.position;
  }

  bit(): number {
    const at = this.position++;
    return (this.data[at >> 3] >> (7 - (at & 7))) & 1;
  }

  bits(count: number): number {
    let value = 0;
    for (let left = count; left > 0; left--) value = value * 2 + this.bit();
    return value;
  }
}

export class BitWriter {
  private readonly writer = new ByteWriter();
  private pending = 0;
  private pendingBits = 0;

  bit(bit: number): void {
    this.pending = (this.pending << 1) | bit;
    if (++this.pendingBits < 8) return;
    this.writer.u8(this.pending);
    this.pending = this.pendingBits = 0;
  }

  bits(value: number, count: number): void {
    for (let index = count - 1; index >= 0; index--) this.bit((value >> index) & 1);
  }

  /** The bytes, the last one filled with the low bits of `padding`. */
  finish(padding: number = 0): Uint8Array {
    if (this.pendingBits > 0) this.bits(padding, 8 - this.pendingBits);
    return this.writer.finish();
  }
}
