import { FormatError } from './errors.js';

/** A growing buffer. Methods chain. */
export class ByteWriter {
  private buffer: Uint8Array;
  private used = 0;

  constructor(capacity: number = 256) {
    this.buffer = new Uint8Array(capacity);
  }

  get length(): number {
    return this.used;
  }

  u8(value: number): this {
    if (this.used === this.buffer.length) this.grow(1);
    this.buffer[this.used++] = value;
    return this;
  }

  u16be(value: number): this {
    return this.u8(value >>> 8).u8(value);
  }

  u32be(value: number): this {
    return this.u16be(value >>> 16).u16be(value);
  }

  /** Negative values are written as two's complement. */
  u16le(value: number): this {
    return this.u8(value).u8(value >>> 8);
  }

  /** Negative values are written as two's complement. */
  u32le(value: number): this {
    return this.u16le(value).u16le(value >>> 16);
  }

  /** A variable-length quantity, padded with leading 0x80 bytes to `minBytes`. */
  vlq(value: number, minBytes: number = 1): this {
    if (!Number.isSafeInteger(value) || value < 0) {
      throw new FormatError('unwritable', `${value} cannot be written as a variable-length quantity`);
    }
    for (let index = Math.max(vlqLength(value), minBytes) - 1; index > 0; index--) {
      this.u8(0x80 | (Math.floor(value / 128 ** index) % 128));
    }
    return this.u8(value % 128);
  }

  /** A chunk id or the like, one byte a character. */
  tag(text: string): this {
    for (let index = 0; index < text.length; index++) this.u8(text.charCodeAt(index));
    return this;
  }

  bytes(data: ArrayLike<number>): this {
    if (this.used + data.length > this.buffer.length) this.grow(data.length);
    this.buffer.set(data, this.used);
    this.used += data.length;
    return this;
  }

  /** A copy of what was written, in a buffer of its own. */
  finish(): Uint8Array {
    return this.buffer.slice(0, this.used);
  }

  private grow(extra: number): void {
    const larger = new Uint8Array(Math.max(this.buffer.length * 2, this.used + extra));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

/** Bytes in the shortest variable-length quantity for `value`. */
export function vlqLength(value: number): number {
  let length = 1;
  for (let rest = value; rest >= 128; rest = Math.floor(rest / 128)) length++;
  return length;
}
