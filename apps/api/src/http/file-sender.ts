import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import parseRange from 'range-parser';
import { Refusal } from '#catalog';
import { type ByteRange, contentKey, ObjectMissingError, ObjectStore, sha256Of } from '#platform';
import { dispositionOf } from './disposition.js';

const LARGEST_HELD_BYTES = 2 ** 20;
const HELD_BYTES = 32 * 2 ** 20;

export interface SentFile {
  sha256: string;
  bytes: number;
  mediaType: string;
  fileName?: string;
  /** What else it may be called, without an extension, for a client that takes only ASCII. */
  otherNames?: string[];
  /** Its key in the store, if that is not its hash. */
  key?: string;
  /** ASCII that is sent around it, and that `bytes` includes. */
  envelope?: { before: string; after: string };
}

/** Called when a file's content is sure to follow: not for HEAD, 304 or a refusal. The answer waits for a promise. */
export type OnDelivery = () => Promise<void> | undefined;

/** Whether an If-None-Match or If-Match header lists this ETag. Proxies that compress make an ETag weak. */
export function listsETag(header: string, etag: string): boolean {
  return header.split(',').some((each) => ['*', etag, `W/${etag}`].includes(each.trim()));
}

/** RFC 9110 14.2: a Range that is malformed, of another unit or in several pieces may be ignored. */
function rangeOf(
  { method, headers }: FastifyRequest,
  reply: FastifyReply,
  size: number,
  etag: string,
): ByteRange | undefined {
  const { range, 'if-range': ifRange = etag } = headers;
  if (method === 'POST' || !range?.startsWith('bytes=') || ifRange !== etag) return undefined;
  // A suffix longer than the file means all of it (14.1.2), which range-parser takes for unsatisfiable.
  const suffix = Number(/^bytes=-(\d+)$/.exec(range)?.[1]);
  const ranges = parseRange(size, suffix > size ? 'bytes=0-' : range, { combine: true });
  if (ranges === -2) return undefined;
  if (ranges !== -1) return ranges.length === 1 ? ranges[0] : undefined;
  void reply.header('content-range', `bytes */${size}`);
  throw new Refusal('range-not-satisfiable', `The file has ${size} bytes`);
}

function between(before: Buffer, body: Buffer | Readable, after: Buffer): Buffer | Readable {
  if (Buffer.isBuffer(body)) return Buffer.concat([before, body, after]);
  const pieces = async function* (): AsyncGenerator<Buffer> {
    yield before;
    yield* body;
    yield after;
  };
  return Readable.from(pieces(), { objectMode: false }).once('close', () => body.destroy());
}

/** Sends stored files, with ETag, Range and HEAD. Small ones are checked against their hash and then held in memory. */
@Injectable()
export class FileSender {
  private readonly held = new LRUCache<string, Buffer, string>({
    maxSize: HELD_BYTES,
    sizeCalculation: (content) => content.length + 1,
    ignoreFetchAbort: true,
    fetchMethod: async (sha256, _stale, { context: key }) => {
      const content = await this.store.read(key);
      if (sha256Of(content) !== sha256) throw new ObjectMissingError(key);
      return content;
    },
  });

  constructor(private readonly store: ObjectStore) {}

  async send(request: FastifyRequest, reply: FastifyReply, file: SentFile, onDelivery?: OnDelivery): Promise<void> {
    const etag = `"${file.envelope ? sha256Of(Buffer.from(file.envelope.before + file.sha256)) : file.sha256}"`;
    const validators = { etag, 'cache-control': reply.getHeader('cache-control') ?? 'private, no-cache' };
    const known = request.method === 'POST' ? undefined : request.headers['if-none-match'];
    if (known && listsETag(known, etag)) return void reply.code(304).headers(validators).send(this.nothing(request));
    const range = rangeOf(request, reply, file.bytes, etag);
    const body = request.method === 'HEAD' ? this.nothing(request) : await this.content(file, range);
    const noting = request.method === 'HEAD' ? undefined : onDelivery?.();
    if (noting) {
      await noting.catch((error: unknown) => {
        if (body instanceof Readable) body.destroy();
        throw error;
      });
    }
    if (range) void reply.code(206).header('content-range', `bytes ${range.start}-${range.end}/${file.bytes}`);
    if (file.fileName)
      void reply.header('content-disposition', dispositionOf(file.fileName, file.sha256, file.otherNames));
    void reply
      .headers(validators)
      .header('accept-ranges', 'bytes')
      .header('content-type', file.mediaType)
      .header('content-length', range ? range.end - range.start + 1 : file.bytes)
      .send(body);
  }

  /** Fastify keeps the Content-Length of an answer to HEAD only if its body is a stream. */
  private nothing({ method }: FastifyRequest): Readable | undefined {
    return method === 'HEAD' ? Readable.from([]) : undefined;
  }

  private async content({ envelope, ...file }: SentFile, range?: ByteRange): Promise<Buffer | Readable> {
    if (!envelope) return this.open(file, range);
    const { start, end } = range ?? { start: 0, end: file.bytes - 1 };
    const [inside, after] = [envelope.before.length, file.bytes - envelope.after.length];
    const within = (text: string, at: number): Buffer =>
      Buffer.from(text.slice(Math.max(0, start - at), Math.max(0, end + 1 - at)));
    const own = { start: Math.max(start, inside) - inside, end: Math.min(end, after - 1) - inside };
    const body = own.start <= own.end ? await this.open({ ...file, bytes: after - inside }, own) : Buffer.alloc(0);
    return between(within(envelope.before, 0), body, within(envelope.after, after));
  }

  private async open(
    { sha256, bytes, key = contentKey(sha256) }: SentFile,
    range?: ByteRange,
  ): Promise<Buffer | Readable> {
    if (bytes > LARGEST_HELD_BYTES) return this.store.stream(key, range);
    const content = this.held.get(sha256) ?? (await this.held.forceFetch(sha256, { context: key }));
    return range ? content.subarray(range.start, range.end + 1) : content;
  }
}
