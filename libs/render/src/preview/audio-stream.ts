import { type Encoder, encodedPieces, joinPieces, type Piece } from '../encoders/encoder.js';
import type { Master } from '../mastering/master.js';
import { RenderError } from './codes.js';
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
    if (this.encoder.waits) {
      throw new RenderError('invalid-option', `writeTo cannot wait for ${this.info.format}; use for await`, 'format');
    }
    for (const piece of this.pieces as Iterable<Uint8Array>) if (piece.length > 0) write(piece);
    return this.summary();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (const piece of this.pieces) {
      const bytes = piece instanceof Promise ? await piece : piece.slice();
      if (bytes.length > 0) yield bytes;
    }
  }

  /** The whole file. */
  bytes(): Promise<Uint8Array> {
    return joinPieces(this.pieces, this.encoder.expectedBytes);
  }

  private *encode(): Generator<Piece> {
    const { encoder, master, performance } = this;
    const finish = (): void => {
      this.finished = { ...this.info, ...master.levels(), maskedParts: performance.maskedParts() };
    };
    try {
      yield* encodedPieces(encoder, master.chunks(), finish);
    } finally {
      performance.close();
    }
  }
}
