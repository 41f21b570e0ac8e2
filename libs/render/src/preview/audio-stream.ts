import type { Encoder } from '../encoders/encoder.js';
import type { Master } from '../mastering/master.js';
import type { Performance } from './performance.js';
import type { AudioInfo, AudioStream, RenderSummary } from './result.js';

/** Mastered audio on its way through an encoder. */
export class EncodedStream implements AudioStream {
  private readonly pieces = this.encode();
  private finished?: RenderSummary;

  /** `performance` is the one that is still playing, or that played last. */
  constructor(
    readonly info: AudioInfo,
    private readonly performance: Performance,
    private readonly master: Master,
    private readonly encoder: Encoder,
  ) {}

  get progress(): number {
    return this.master.done / this.master.frames;
  }

  summary(): RenderSummary {
    if (!this.finished) throw new Error('The summary is known only once the whole stream has been read');
    return this.finished;
  }

  writeTo(write: (piece: Uint8Array) => void): RenderSummary {
    for (const piece of this.pieces) if (piece.length > 0) write(piece);
    return this.summary();
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- asynchronous so that it can be piped
  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (const piece of this.pieces) if (piece.length > 0) yield piece.slice();
  }

  /** The whole file. */
  bytes(): Uint8Array {
    let bytes = new Uint8Array(this.encoder.expectedBytes);
    let length = 0;
    this.writeTo((piece) => {
      if (length + piece.length > bytes.length) {
        const full = bytes;
        bytes = new Uint8Array(2 * (length + piece.length));
        bytes.set(full);
      }
      bytes.set(piece, length);
      length += piece.length;
    });
    return length === bytes.length ? bytes : bytes.slice(0, length);
  }

  private *encode(): Generator<Uint8Array> {
    const { encoder, master, performance } = this;
    try {
      yield encoder.start();
      for (const chunk of master.chunks()) yield encoder.encode(chunk);
      const last = encoder.finish();
      this.finished = { ...this.info, ...master.levels(), maskedParts: performance.maskedParts() };
      yield last;
    } finally {
      performance.close();
    }
  }
}
