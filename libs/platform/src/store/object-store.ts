import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { ServiceUnavailableError } from '../errors.js';
import type { ByteRange, Denial, ObjectInfo, StoreAdapter } from './adapter.js';
import { assertSafeKey, contentKey, sha256Of } from './keys.js';
import { ObjectTooLargeError, type Scratch } from './scratch.js';

export type ObjectSource = Uint8Array | AsyncIterable<Uint8Array>;

export interface StoredObject {
  key: string;
  sha256: string;
  bytes: number;
}

export class ObjectMissingError extends Error {
  override name = 'ObjectMissingError';

  constructor(readonly key: string) {
    super(`The store has no object ${key}`);
  }
}

const PROBE_KEY = 'probe';

/** Large enough that a disk with a few blocks left does not pass for healthy. */
const PROBE_BYTES = 64 * 1024;

/** Files, in a folder or in S3. An object appears whole or not at all, and any failure is a ServiceUnavailableError. */
export class ObjectStore {
  private writesFail = false;

  constructor(
    private readonly adapter: StoreAdapter,
    private readonly scratch: Scratch,
  ) {}

  /** Creates the folder or bucket if it is missing. */
  async prepare(): Promise<void> {
    await guarded(this.adapter.prepare().then(() => this.scratch.prepare()));
  }

  /**
   * Stores content under its own hash, in constant memory when it is a stream. Content that is already there is written
   * again: that mends a damaged copy, and renews `modifiedAt`, which keeps a collector away from it.
   */
  putContent(source: ObjectSource, { maxBytes = Infinity }: { maxBytes?: number } = {}): Promise<StoredObject> {
    return this.write(source, contentKey, maxBytes);
  }

  async put(key: string, source: ObjectSource): Promise<StoredObject> {
    assertSafeKey(key);
    return this.write(source, () => key, Infinity);
  }

  async read(key: string): Promise<Buffer> {
    assertSafeKey(key);
    return (await guarded(this.adapter.read(key))) ?? missing(key);
  }

  /** Resolves once the object is known to exist. The caller reads the stream to its end, or destroys it. */
  async stream(key: string, range?: ByteRange): Promise<Readable> {
    assertSafeKey(key);
    return (await guarded(this.adapter.open(key, range))) ?? missing(key);
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    assertSafeKey(key);
    return guarded(this.adapter.stat(key));
  }

  /** The SHA-256 of what is really stored. */
  async hash(key: string): Promise<string> {
    const hash = createHash('sha256');
    await guarded((await this.stream(key)).forEach((chunk: Buffer) => void hash.update(chunk)));
    return hash.digest('hex');
  }

  /** Deleting what is not there is no error. */
  async delete(key: string): Promise<void> {
    assertSafeKey(key);
    await guarded(this.adapter.delete(key));
  }

  /** The objects whose keys start with `prefix`, in the order of their keys. */
  async *list(prefix = ''): AsyncIterable<ObjectInfo> {
    if (prefix !== '') assertSafeKey(prefix.replace(/\/$/, ''));
    try {
      for await (const object of this.adapter.list(prefix)) if (object.key !== PROBE_KEY) yield object;
    } catch (error) {
      throw new ServiceUnavailableError('store', error);
    }
  }

  /** The room that is left on a folder's disk. S3 tells of no limit. */
  async freeBytes(): Promise<number> {
    return this.adapter.freeBytes ? guarded(this.adapter.freeBytes()) : Infinity;
  }

  /** Throws unless the store answers. A full store still does, so after a failed write it has to take one again. */
  async check(): Promise<void> {
    await guarded(this.adapter.check());
    if (!this.writesFail) return;
    await this.put(PROBE_KEY, new Uint8Array(PROBE_BYTES));
    await this.delete(PROBE_KEY);
  }

  /** What the store's policy forbids, of all that the service does. Each action is tried, on an object made for this. */
  async denials(): Promise<Denial[]> {
    return (await this.adapter.denials?.()) ?? [];
  }

  close(): void {
    this.adapter.close();
  }

  private async write(source: ObjectSource, keyOf: (sha256: string) => string, max: number): Promise<StoredObject> {
    try {
      const { sha256, bytes } = await (ArrayBuffer.isView(source)
        ? this.writeBytes(source, keyOf, max)
        : this.scratch.spool(source, max, async (file) => {
            await guarded(this.adapter.writeFile(keyOf(file.sha256), file.path, file.bytes));
            return file;
          }));
      this.writesFail = false;
      return { key: keyOf(sha256), sha256, bytes };
    } catch (error) {
      if (error instanceof ServiceUnavailableError) this.writesFail = true;
      throw error;
    }
  }

  private async writeBytes(
    bytes: Uint8Array,
    keyOf: (sha256: string) => string,
    max: number,
  ): Promise<Omit<StoredObject, 'key'>> {
    if (bytes.length > max) throw new ObjectTooLargeError(max);
    const sha256 = sha256Of(bytes);
    await guarded(this.adapter.write(keyOf(sha256), bytes));
    return { sha256, bytes: bytes.length };
  }
}

function guarded<T>(operation: Promise<T>): Promise<T> {
  return operation.catch((error: unknown) => {
    throw new ServiceUnavailableError('store', error);
  });
}

function missing(key: string): never {
  throw new ObjectMissingError(key);
}
