import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const abandoned = new FinalizationRegistry<number>(closeSync);

/** Bytes in a temporary file. It has no name, so nothing is left behind however its owner ends. */
export class Spool {
  length = 0;
  private readonly descriptor: number;
  private buffer = new Uint8Array();

  constructor() {
    const path = join(tmpdir(), `carillon-${randomUUID()}`);
    this.descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    abandoned.register(this, this.descriptor);
  }

  append(bytes: Uint8Array): void {
    writeFileSync(this.descriptor, bytes);
    this.length += bytes.length;
  }

  /** Bytes that the next call overwrites. */
  read(offset: number, length: number): Uint8Array {
    if (length > this.buffer.length) this.buffer = new Uint8Array(length);
    return this.buffer.subarray(0, readSync(this.descriptor, this.buffer, 0, length, offset));
  }
}
