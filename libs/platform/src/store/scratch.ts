import { createHash, randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ServiceUnavailableError } from '../errors.js';

/** A stream went past the `maxBytes` that it was stored with. */
export class ObjectTooLargeError extends Error {
  override name = 'ObjectTooLargeError';

  constructor(readonly maxBytes: number) {
    super(`The limit is ${maxBytes} bytes`);
  }
}

export interface SpooledFile {
  path: string;
  bytes: number;
  sha256: string;
}

const ABANDONED_AFTER_MS = 3_600_000;

function diskFailure(error: unknown): never {
  throw new ServiceUnavailableError('store', error);
}

/** Local files on their way into the store. */
export class Scratch {
  constructor(private readonly folder: string) {}

  newPath(): string {
    return join(this.folder, randomUUID());
  }

  /** Creates the folder, and removes what killed processes left in it. */
  async prepare(): Promise<void> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    for (const name of await readdir(this.folder)) {
      const info = await stat(join(this.folder, name)).catch(() => undefined);
      if (info && Date.now() - info.mtimeMs > ABANDONED_AFTER_MS) await rm(join(this.folder, name), { force: true });
    }
  }

  /** Writes `source` to a file that lasts as long as `use`. An error of the source is passed on as it is. */
  async spool<T>(
    source: AsyncIterable<Uint8Array>,
    maxBytes: number,
    use: (file: SpooledFile) => Promise<T>,
  ): Promise<T> {
    const path = this.newPath();
    const opening = open(path, 'wx');
    // The source is read at once: a stream that failed while nobody listened would end the process.
    opening.catch(() => undefined);
    try {
      const hash = createHash('sha256');
      let bytes = 0;
      for await (const chunk of source) {
        bytes += chunk.length;
        if (bytes > maxBytes) throw new ObjectTooLargeError(maxBytes);
        hash.update(chunk);
        await opening.then((file) => file.writeFile(chunk)).catch(diskFailure);
      }
      await opening.then((file) => file.close()).catch(diskFailure);
      return await use({ path, bytes, sha256: hash.digest('hex') });
    } finally {
      await Promise.allSettled([opening.then((file) => file.close())]);
      await Promise.allSettled([rm(path, { force: true })]);
    }
  }
}
