import { FormatError } from './errors.js';

/** A bounds-checked cursor. It hands out views on the input, never copies. Reading past the end throws `truncated`. */
export class ByteReader {
  position = 0;

  /** `baseOffset` is where `data` starts in the file, so that diagnostics point at the file's own bytes. */
  constructor(
    readonly data: Uint8Array,
    readonly baseOffset: number = 0,
  ) {}

  /** The cursor as an offset in the file. */
  get offset(): number {
    return this.baseOffset + this.position;
  }

  get remaining(): number {
    return this.data.length - this.position;
  }

  u8(): number {
    return this.data[this.advance(1)];
  }

  u16be(): number {
    const at = this.advance(2);
    return (this.data[at] << 8) | this.data[at + 1];
  }

  u32be(): number {
    return this.u16be() * 0x10000 + this.u16be();
  }

  u16le(): number {
    const at = this.advance(2);
    return this.data[at] | (this.data[at + 1] << 8);
  }

  i16le(): number {
    return (this.u16le() << 16) >> 16;
  }

  u32le(): number {
    return this.u16le() + this.u16le() * 0x10000;
  }

  i32le(): number {
    return this.u32le() | 0;
  }

  /** A variable-length quantity: seven bits a byte, most significant first. */
  vlq(maxBytes: number = 4): number {
    const start = this.offset;
    let value = 0;
    for (let count = 0; count < maxBytes; count++) {
      const byte = this.u8();
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    throw new FormatError('malformed', `A variable-length quantity at byte ${start} is over ${maxBytes} bytes`, start);
  }

  /** A chunk id or the like, one character a byte. */
  tag(length: number = 4): string {
    return tagAt(this.data, this.advance(length), length);
  }

  bytes(length: number): Uint8Array {
    const at = this.advance(length);
    return this.data.subarray(at, at + length);
  }

  rest(): Uint8Array {
    return this.bytes(this.remaining);
  }

  /** A reader on the next `length` bytes, which this one skips. */
  slice(length: number): ByteReader {
    const offset = this.offset;
    return new ByteReader(this.bytes(length), offset);
  }

  skip(length: number): void {
    this.advance(length);
  }

  private advance(length: number): number {
    if (length < 0) throw new FormatError('malformed', `A length at byte ${this.offset} is negative`, this.offset);
    if (length > this.remaining) {
      const message = `The data is cut short: ${length} bytes are needed at byte ${this.offset}, ${Math.max(0, this.remaining)} are left`;
      throw new FormatError('truncated', message, this.offset);
    }
    this.position += length;
    return this.position - length;
  }
}

/** The characters at `offset`, one a byte; fewer where the data ends. */
export function tagAt(data: Uint8Array, offset: number, length: number = 4): string {
  let tag = '';
  for (let at = offset; at < offset + length && at < data.length; at++) tag += String.fromCharCode(data[at]);
  return tag;
}
