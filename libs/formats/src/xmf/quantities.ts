import { type ByteReader, ByteWriter, FormatError } from '../core/index.js';

/** 49 bits: room for the 32 that RP-031 allows, and for padding. */
const MAX_QUANTITY_BYTES = 7;
const MAX_GUID_BYTES = 19;
const GUID_DIGITS = 32;

/** Reads XMF's quantities and strings, and notes the width of each quantity for the writer. */
export class QuantityReader {
  constructor(
    readonly bytes: ByteReader,
    readonly widths: number[] = [],
  ) {}

  vlq(): number {
    const start = this.bytes.position;
    const value = this.bytes.vlq(MAX_QUANTITY_BYTES);
    this.widths.push(this.bytes.position - start);
    return value;
  }

  /** RP-030 5.1.4: a GUID is one long quantity. It is given as 32 hexadecimal digits or more. */
  guid(): string {
    let value = 0n;
    for (let width = 1; width <= MAX_GUID_BYTES; width++) {
      const byte = this.bytes.u8();
      value = (value << 7n) | BigInt(byte & 0x7f);
      if (byte >= 0x80) continue;
      this.widths.push(width);
      return value.toString(16).padStart(GUID_DIGITS, '0');
    }
    throw new FormatError('malformed', `A GUID before byte ${this.bytes.offset} is too long`, this.bytes.offset);
  }

  /** The next `length` bytes; unless given, their length comes first. */
  block(length: number = this.vlq()): QuantityReader {
    return new QuantityReader(this.bytes.slice(length), this.widths);
  }

  /** An XString, one character a byte. */
  string(length: number = this.vlq()): string {
    return this.bytes.tag(length);
  }
}

/** Hands out the widths that a `QuantityReader` noted, in the same order. Past their end, it gives the shortest. */
export class Widths {
  private position = 0;

  constructor(private readonly widths: readonly number[] = []) {}

  next(): number {
    return this.widths[this.position++] ?? 1;
  }
}

export class QuantityWriter {
  readonly bytes = new ByteWriter(32);

  constructor(private readonly widths: Widths = new Widths()) {}

  vlq(value: number): this {
    this.bytes.vlq(value, this.widths.next());
    return this;
  }

  guid(digits: string): this {
    const value = BigInt(`0x${digits}`);
    const width = Math.max(this.widths.next(), Math.ceil(value.toString(2).length / 7));
    for (let index = width - 1; index >= 0; index--) {
      this.bytes.u8(Number((value >> BigInt(7 * index)) & 0x7fn) | (index > 0 ? 0x80 : 0));
    }
    return this;
  }

  /** What `write` writes, after its length. */
  block(write: (inner: QuantityWriter) => void): this {
    const width = this.widths.next();
    const inner = new QuantityWriter(this.widths);
    write(inner);
    this.bytes.vlq(inner.bytes.length, width).bytes(inner.bytes.finish());
    return this;
  }

  string(text: string): this {
    return this.block((inner) => inner.bytes.tag(text));
  }
}
