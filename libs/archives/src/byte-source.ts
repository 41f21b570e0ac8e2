/** Bytes that are read by ranges, so that an archive never has to be in memory or on a local disk. */
export interface ByteSource {
  readonly size: number;
  /** From `start` up to but not including `end`, cut short at the end of the source. */
  read(start: number, end: number): Promise<Buffer>;
}

const WINDOW_BYTES = 1 << 18;

export function bufferSource(bytes: Buffer): ByteSource {
  return { size: bytes.length, read: (start, end) => Promise.resolve(bytes.subarray(start, end)) };
}

/** Reads ahead, so that the many small reads of neighbouring entries cost one request to the store. */
export function windowedSource(size: number, fetch: ByteSource['read']): ByteSource {
  let window: { start: number; end: number; bytes: Promise<Buffer> } | undefined;
  return {
    size,
    async read(start, wantedEnd) {
      const end = Math.min(wantedEnd, size);
      if (start >= end) return Buffer.alloc(0);
      if (!window || start < window.start || end > window.end) {
        const windowEnd = Math.min(size, Math.max(end, start + WINDOW_BYTES));
        window = { start, end: windowEnd, bytes: fetch(start, windowEnd) };
      }
      const current = window;
      return (await current.bytes).subarray(start - current.start, end - current.start);
    },
  };
}

export function sliceOf(source: ByteSource, offset: number, size: number): ByteSource {
  return { size, read: (start, end) => source.read(offset + Math.min(start, size), offset + Math.min(end, size)) };
}
