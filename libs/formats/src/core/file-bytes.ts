import { tagAt } from './byte-reader.js';

const WINDOW_BYTES = 2 ** 18;

/** A file that is read in parts, as they are needed. */
export interface StoredFile {
  readonly length: number;
  /** Fills `target` with the bytes from `offset` on, which are never past the end. */
  readInto(target: Uint8Array, offset: number): void;
}

/** The bytes of a file, in memory or not. What is asked for past the end is left out. */
export class FileBytes {
  readonly length: number;
  private buffer = new Uint8Array();
  private window = this.buffer;
  private windowStart = 0;

  constructor(private readonly source: Uint8Array | StoredFile) {
    this.length = source.length;
  }

  /** Bytes that the next call may overwrite. */
  peek(offset: number, length: number): Uint8Array {
    const { source } = this;
    const end = Math.min(this.length, offset + length);
    if (!('readInto' in source) || end <= offset) return this.take(offset, length);
    if (offset < this.windowStart || end > this.windowStart + this.window.length) {
      const size = Math.min(this.length - offset, Math.max(WINDOW_BYTES, length));
      if (size > this.buffer.length) this.buffer = new Uint8Array(size);
      this.window = this.buffer.subarray(0, 0);
      source.readInto(this.buffer.subarray(0, size), offset);
      [this.window, this.windowStart] = [this.buffer.subarray(0, size), offset];
    }
    return this.window.subarray(offset - this.windowStart, end - this.windowStart);
  }

  /** Bytes to keep. */
  take(offset: number = 0, length: number = this.length): Uint8Array {
    const { source } = this;
    if (!('readInto' in source)) return source.subarray(offset, offset + length);
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.length - offset)));
    if (bytes.length > 0) source.readInto(bytes, offset);
    return bytes;
  }

  tag(offset: number, length: number = 4): string {
    return tagAt(this.peek(offset, length), 0, length);
  }
}
