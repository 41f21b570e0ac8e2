import { createReadStream } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Client, type BucketItem } from 'minio';
import { errorCode } from '../errors.js';
import type { Settings } from '../settings/settings.js';
import type { ByteRange, ObjectInfo, StoreAdapter } from './adapter.js';

/** The client holds a part in memory while it uploads. S3's 10,000 parts of this size make 78 GiB. */
const PART_BYTES = 8 * 2 ** 20;
const MISSING = new Set<unknown>(['NoSuchKey', 'NotFound']);

/** Joining the parts of a large upload keeps a server silent for much longer than anything else. */
const SILENCE_IN_SERVICE_TIMEOUTS = 6;

/** The minio client has no timeout of its own, so a frozen server would hold a request for ever. */
function transportWithTimeout(base: typeof http | typeof https, ms: number): Pick<typeof http, 'request'> {
  const request = (options: http.RequestOptions, onResponse: (response: http.IncomingMessage) => void): unknown => {
    const outgoing = base.request({ ...options, timeout: ms }, onResponse);
    return outgoing.on('timeout', () => {
      // A download also falls silent when its own reader is slow, and then has data waiting.
      if (outgoing.socket?.isPaused()) return void outgoing.socket.setTimeout(ms);
      outgoing.destroy(new Error(`The S3 server was silent for ${ms} ms`));
    });
  };
  return { request: request as typeof http.request };
}

/** Objects in a bucket of S3, MinIO or the like. */
export class S3Adapter implements StoreAdapter {
  private readonly client: Client;
  private readonly agent: http.Agent;
  private readonly bucket: string;

  constructor(
    endpoint: URL,
    private readonly settings: Settings,
  ) {
    const useSSL = endpoint.protocol === 'https:';
    const base = useSSL ? https : http;
    this.bucket = settings.s3Bucket;
    this.agent = new base.Agent({ keepAlive: true });
    this.client = new Client({
      endPoint: endpoint.hostname.replace(/^\[|\]$/g, ''),
      port: Number(endpoint.port) || undefined,
      useSSL,
      region: settings.s3Region,
      accessKey: settings.s3AccessKey,
      secretKey: settings.s3SecretKey,
      pathStyle: settings.s3PathStyle,
      partSize: PART_BYTES,
      transport: transportWithTimeout(base, settings.serviceTimeoutSeconds * 1000 * SILENCE_IN_SERVICE_TIMEOUTS),
      transportAgent: this.agent,
      // Its retry prints to the console and resends a body that is already spent; jobs and clients retry anyway.
      retryOptions: { disableRetry: true },
    });
  }

  async prepare(): Promise<void> {
    if (await this.client.bucketExists(this.bucket)) return;
    try {
      await this.client.makeBucket(this.bucket, this.settings.s3Region);
    } catch (error) {
      if (errorCode(error) !== 'BucketAlreadyOwnedByYou') throw error;
    }
  }

  async write(key: string, bytes: Uint8Array): Promise<void> {
    await this.client.putObject(this.bucket, key, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  }

  async writeFile(key: string, path: string, bytes: number): Promise<void> {
    const source = createReadStream(path).on('error', () => undefined);
    try {
      await this.client.putObject(this.bucket, key, source, bytes);
    } catch (error) {
      // The client joins any multipart upload of the same key, and whoever finishes first ends it for both.
      if (errorCode(error) !== 'NoSuchUpload' || (await this.stat(key))?.bytes !== bytes) throw error;
    } finally {
      source.destroy();
    }
  }

  async read(key: string): Promise<Buffer | undefined> {
    const stream = await this.open(key);
    return stream && buffer(stream);
  }

  open(key: string, range?: ByteRange): Promise<Readable | undefined> {
    return unlessMissing(
      range
        ? this.client.getPartialObject(this.bucket, key, range.start, range.end - range.start + 1)
        : this.client.getObject(this.bucket, key),
    );
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    const info = await unlessMissing(this.client.statObject(this.bucket, key));
    return info && { key, bytes: info.size, modifiedAt: info.lastModified };
  }

  async delete(key: string): Promise<void> {
    await this.client.removeObject(this.bucket, key);
  }

  async *list(prefix: string): AsyncIterable<ObjectInfo> {
    for await (const item of this.client.listObjectsV2(this.bucket, prefix, true) as AsyncIterable<BucketItem>) {
      if (item.name !== undefined) yield { key: item.name, bytes: item.size, modifiedAt: item.lastModified };
    }
  }

  async check(): Promise<void> {
    if (!(await this.client.bucketExists(this.bucket))) throw new Error(`There is no bucket ${this.bucket}`);
  }

  close(): void {
    this.agent.destroy();
  }
}

async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (MISSING.has(errorCode(error))) return undefined;
    throw error;
  }
}
