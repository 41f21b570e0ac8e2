import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { Derived, Unfinished, Waiter } from '#catalog';
import { contentKey, ObjectStore } from '#platform';
import { dispositionOf } from './disposition.js';
import { FileSender, type OnDelivery } from './file-sender.js';
import { hangUpOf } from './hang-up.js';

const HELD_BYTES = 8 * 2 ** 20;

/** Any other range, and a condition, need the whole file. HTTP/1.0 could not tell a failure from the file's end. */
function takesStream({ method, headers, raw }: FastifyRequest): boolean {
  const { range = 'bytes=0-', 'if-none-match': known, 'if-range': ifRange } = headers;
  return method !== 'HEAD' && raw.httpVersion !== '1.0' && range === 'bytes=0-' && !known && !ifRange;
}

/** A result that a request waits for. */
class Arrival<Whole> {
  readonly whole: Promise<Whole>;
  private latest?: Unfinished;
  private isOver = false;
  private wake = (): void => undefined;

  constructor(make: (onGrowth: (unfinished: Unfinished) => void) => Promise<Whole>) {
    this.whole = make((unfinished) => {
      this.latest = unfinished;
      this.wake();
    });
    const end = (): void => {
      this.isOver = true;
      this.wake();
    };
    this.whole.then(end, end);
  }

  /** The result once it has more than `count` pieces. Undefined if it is whole, or has failed, by then. */
  async beyond(count: number): Promise<Unfinished | undefined> {
    while (!this.isOver && (this.latest?.pieces.length ?? 0) <= count) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.isOver ? undefined : this.latest;
  }
}

/** Sends a result that may have to be made first. Audio starts to flow while the rest of it is being made. */
@Injectable()
export class ResultSender {
  /** Many requests may wait for one result. */
  private readonly pieces = new LRUCache<string, Buffer>({
    maxSize: HELD_BYTES,
    sizeCalculation: (piece) => piece.length + 1,
    ignoreFetchAbort: true,
    fetchMethod: (key) => this.store.read(key),
  });

  constructor(
    private readonly store: ObjectStore,
    private readonly files: FileSender,
  ) {}

  /** `describe` may set headers. It is called once, and not for a refusal. */
  async send(
    reply: FastifyReply,
    make: (waiter: Waiter) => Promise<Derived & { fileName?: string }>,
    describe?: (result: Pick<Derived, 'report' | 'jobId'>) => void,
    onDelivery?: OnDelivery,
  ): Promise<void> {
    const gone = (): AbortSignal => hangUpOf(reply);
    const arrival = new Arrival((onGrowth) => make({ gone, ...(takesStream(reply.request) && { onGrowth }) }));
    const start = await arrival.beyond(0);
    const first = start && (await this.piece(start, 0));
    if (!start || !first) {
      const whole = await arrival.whole;
      describe?.(whole);
      return this.files.send(reply.request, reply, whole, onDelivery);
    }
    await onDelivery?.();
    describe?.(start);
    if (start.fileName)
      void reply.header('content-disposition', dispositionOf(start.fileName, start.jobId, start.otherNames));
    void reply
      .headers({ 'content-type': start.mediaType, 'cache-control': 'no-store', 'x-accel-buffering': 'no' })
      .send(Readable.from(this.verified(arrival, this.content(arrival, start, first)), { objectMode: false }));
  }

  /** Undefined if it cannot be had, as when the whole result has just taken its place. */
  private piece({ pieces }: Unfinished, index: number): Promise<Buffer | undefined> {
    return this.pieces.fetch(pieces[index]).catch(() => undefined);
  }

  /** The pieces of one try at the job, and then the rest from the stored result. */
  private async *content(arrival: Arrival<Derived>, start: Unfinished, first: Buffer): AsyncGenerator<Buffer> {
    let sent = 0;
    for (let piece: Buffer | undefined = first, count = 1; piece; count++) {
      yield piece;
      sent += piece.length;
      const grown = await arrival.beyond(count);
      piece = grown?.pieces[0] === start.pieces[0] ? await this.piece(grown, count) : undefined;
    }
    const { sha256, bytes } = await arrival.whole;
    if (sent < bytes) yield* await this.store.stream(contentKey(sha256), { start: sent, end: bytes - 1 });
  }

  /** A second try by a worker with another encoder makes other bytes. Throwing breaks the answer off. */
  private async *verified(arrival: Arrival<Derived>, content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const hash = createHash('sha256');
    for await (const bytes of content) {
      hash.update(bytes);
      yield bytes;
    }
    if (hash.digest('hex') !== (await arrival.whole).sha256) throw new Error('What was sent is not what was stored');
  }
}
