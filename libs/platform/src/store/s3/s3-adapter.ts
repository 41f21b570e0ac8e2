import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Agent } from 'node:http';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { BucketItem, Client } from 'minio';
import { causeOf, errorCode } from '../../errors.js';
import type { Settings } from '../../settings/settings.js';
import type { ByteRange, Denial, ObjectInfo, StoreAdapter } from '../adapter.js';
import { createAgent, createClient, withBackoff } from './client.js';
import { MultipartUpload } from './multipart-upload.js';

/** A part is held in memory while it is uploaded. S3's 10,000 parts of this size make 78 GiB. */
const PART_BYTES = 8 * 2 ** 20;
const PAGE = 1000;
const MISSING = new Set<unknown>(['NoSuchKey', 'NotFound']);

/** In one piece: the C library hands a large buffer back to the system, but may keep hundreds of MB of small ones. */
async function readPart(path: string, start: number): Promise<Buffer> {
  const part = createReadStream(path, { start, end: start + PART_BYTES - 1, highWaterMark: PART_BYTES });
  return Buffer.concat((await part.toArray()) as Buffer[]);
}

/** Objects in a bucket of S3, MinIO or the like. */
export class S3Adapter implements StoreAdapter {
  private readonly client: Client;
  private readonly agent: Agent;
  private readonly bucket: string;

  constructor(
    endpoint: URL,
    private readonly settings: Settings,
  ) {
    this.bucket = settings.s3Bucket;
    this.agent = createAgent(endpoint);
    this.client = createClient(endpoint, settings, this.agent);
  }

  async prepare(): Promise<void> {
    if (await this.bucketExists()) return;
    try {
      await withBackoff(() => this.client.makeBucket(this.bucket, this.settings.s3Region));
    } catch (error) {
      if (errorCode(error) !== 'BucketAlreadyOwnedByYou') throw error;
    }
  }

  async write(key: string, bytes: Uint8Array): Promise<void> {
    const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    if (content.length <= PART_BYTES) await withBackoff(() => this.client.putObject(this.bucket, key, content));
    else await this.writeInParts(key, content.length, (start) => content.subarray(start, start + PART_BYTES));
  }

  async writeFile(key: string, path: string, bytes: number): Promise<void> {
    if (bytes <= PART_BYTES) return this.write(key, await readFile(path));
    await this.writeInParts(key, bytes, (start) => readPart(path, start));
  }

  read(key: string): Promise<Buffer | undefined> {
    return unlessMissing(async () => buffer(await this.client.getObject(this.bucket, key)));
  }

  open(key: string, range?: ByteRange): Promise<Readable | undefined> {
    return unlessMissing(() =>
      range
        ? this.client.getPartialObject(this.bucket, key, range.start, range.end - range.start + 1)
        : this.client.getObject(this.bucket, key),
    );
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    const info = await unlessMissing(() => this.client.statObject(this.bucket, key));
    return info && { key, bytes: info.size, modifiedAt: info.lastModified };
  }

  delete(key: string): Promise<void> {
    return withBackoff(() => this.client.removeObject(this.bucket, key));
  }

  async *list(prefix: string): AsyncIterable<ObjectInfo> {
    for (let after = ''; ;) {
      const page = await withBackoff(() => this.pageAfter(after, prefix));
      yield* page;
      if (page.length < PAGE) return;
      after = page[PAGE - 1].key;
    }
  }

  async check(): Promise<void> {
    if (!(await this.bucketExists())) throw new Error(`There is no bucket ${this.bucket}`);
  }

  async denials(): Promise<Denial[]> {
    const key = `probes/${randomUUID()}`;
    const begin = (): Promise<MultipartUpload> => MultipartUpload.begin(this.client, this.bucket, key);
    const trials: Record<string, () => Promise<unknown>> = {
      's3:ListBucket': () => withBackoff(() => this.pageAfter('', key)),
      's3:PutObject': () => this.writeInParts(key, 1, () => Buffer.alloc(1)),
      's3:GetObject': () => this.read(key),
      's3:AbortMultipartUpload': async () => (await begin()).abort(),
      's3:DeleteObject': () => this.delete(key),
    };
    const denials: Denial[] = [];
    for (const [action, trial] of Object.entries(trials))
      await trial().catch((error: unknown) => denials.push({ action, reason: causeOf(error) }));
    return denials;
  }

  close(): void {
    this.agent.destroy();
  }

  private bucketExists(): Promise<boolean> {
    return withBackoff(() => this.client.bucketExists(this.bucket));
  }

  /** The client's listing is one stream, which cannot go on after a failure. */
  private async pageAfter(after: string, prefix: string): Promise<ObjectInfo[]> {
    const page: ObjectInfo[] = [];
    const items = this.client.listObjectsV2(this.bucket, prefix, true, after).on('error', () => undefined);
    for await (const item of items as AsyncIterable<BucketItem>) {
      if (item.name !== undefined) page.push({ key: item.name, bytes: item.size, modifiedAt: item.lastModified });
      if (page.length === PAGE) break;
    }
    return page;
  }

  private async writeInParts(
    key: string,
    bytes: number,
    partAt: (start: number) => Buffer | Promise<Buffer>,
  ): Promise<void> {
    const upload = await MultipartUpload.begin(this.client, this.bucket, key);
    try {
      for (let start = 0; start < bytes; start += PART_BYTES) await upload.add(await partAt(start));
      await upload.complete().catch(async (error: unknown) => {
        // An earlier try had joined the parts, and its answer was lost.
        if (errorCode(error) !== 'NoSuchUpload' || (await this.stat(key))?.bytes !== bytes) throw error;
      });
    } catch (error) {
      // Parts are stored, and charged for, until their upload is aborted.
      await upload.abort().catch(() => undefined);
      throw error;
    }
  }
}

async function unlessMissing<T>(request: () => Promise<T>): Promise<T | undefined> {
  try {
    return await withBackoff(request);
  } catch (error) {
    if (MISSING.has(errorCode(error))) return undefined;
    throw error;
  }
}
