import { mkdir, open, readdir, readFile, rename, rm, stat, statfs, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { errorCode } from '../errors.js';
import type { ByteRange, ObjectInfo, StoreAdapter } from './adapter.js';
import { Scratch } from './scratch.js';

const SCRATCH_FOLDER = '.incoming';

async function flush(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Objects as files. Each is written aside, flushed and renamed, so that not even a power cut leaves a part of one. */
export class FolderAdapter implements StoreAdapter {
  /** On the objects' own file system, which makes the rename atomic. */
  readonly scratch: Scratch;

  constructor(private readonly root: string) {
    this.scratch = new Scratch(join(root, SCRATCH_FOLDER));
  }

  async prepare(): Promise<void> {
    await mkdir(this.root, { recursive: true, mode: 0o700 });
  }

  async write(key: string, bytes: Uint8Array): Promise<void> {
    const path = this.scratch.newPath();
    try {
      await writeFile(path, bytes, { flag: 'wx' });
      await this.writeFile(key, path);
    } catch (error) {
      await rm(path, { force: true });
      throw error;
    }
  }

  async writeFile(key: string, path: string): Promise<void> {
    const target = join(this.root, key);
    await Promise.all([flush(path, 'r+'), mkdir(dirname(target), { recursive: true })]);
    await rename(path, target);
    // Windows cannot open a folder, and journals the rename by itself.
    if (process.platform !== 'win32') await flush(dirname(target), 'r');
  }

  read(key: string): Promise<Buffer | undefined> {
    return this.unlessMissing(readFile(join(this.root, key)));
  }

  async open(key: string, range?: ByteRange): Promise<Readable | undefined> {
    const file = await this.unlessMissing(open(join(this.root, key)));
    return file?.createReadStream(range);
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    const info = await this.unlessMissing(stat(join(this.root, key)));
    return info && { key, bytes: info.size, modifiedAt: info.mtime };
  }

  async delete(key: string): Promise<void> {
    await rm(join(this.root, key), { force: true });
  }

  async *list(prefix: string, folder = prefix.slice(0, prefix.lastIndexOf('/') + 1)): AsyncIterable<ObjectInfo> {
    const entries = (await this.unlessMissing(readdir(join(this.root, folder), { withFileTypes: true }))) ?? [];
    const keys = entries
      .filter(({ name }) => !name.startsWith('.'))
      .map((entry) => `${folder}${entry.name}${entry.isDirectory() ? '/' : ''}`);
    for (const key of keys.filter((key) => key.startsWith(prefix)).sort()) {
      if (key.endsWith('/')) {
        yield* this.list(prefix, key);
      } else {
        const info = await this.stat(key);
        if (info) yield info;
      }
    }
  }

  async freeBytes(): Promise<number> {
    const { bavail, bsize } = await statfs(this.root);
    return bavail * bsize;
  }

  async check(): Promise<void> {
    await stat(join(this.root, SCRATCH_FOLDER));
  }

  close(): void {}

  /** A volume that is not mounted also gives ENOENT, and must not pass for the loss of every object. */
  private async unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
    try {
      return await operation;
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') throw error;
      await this.check();
      return undefined;
    }
  }
}
