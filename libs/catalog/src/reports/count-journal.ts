import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '#platform';

const EXTENSION = '.jsonl';

/** A process closes each of its files within a second, so one that is older than this is written to no more. */
const ABANDONED_MS = 60_000;

/** What this process cannot reach, it has not written. */
function ifMissing<Value>(value: Value): (error: unknown) => Value {
  return (error) => {
    if (['ENOENT', 'ENOTDIR', 'EACCES'].includes(errorCode(error) ?? '')) return value;
    throw error;
  };
}

/** A crash, or a full disk, can leave part of a line. */
function isWhole(line: string): boolean {
  try {
    return typeof JSON.parse(line) === 'object';
  } catch {
    return false;
  }
}

/**
 * Lines of JSON on their way to the database. A line survives its process from the moment that `append` returns. Saving
 * one twice must be harmless, since any process may pick up the files that another has left.
 */
export class CountJournal {
  private open?: { path: string; descriptor: number; lines: string[] };

  constructor(
    private readonly folder: string,
    private readonly save: (lines: string[]) => Promise<unknown>,
  ) {}

  /** Synchronous, since a write to the page cache costs less than handing it to another thread. */
  append(line: string): void {
    if (!this.open) {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      const path = join(this.folder, randomUUID() + EXTENSION);
      this.open = { path, descriptor: openSync(path, 'ax'), lines: [] };
    }
    const text = `\n${line}`;
    if (writeSync(this.open.descriptor, text) < Buffer.byteLength(text)) throw new Error('The disk is full');
    this.open.lines.push(line);
  }

  /** Saves what has been appended. If that fails, its file is left for `recover`. */
  async flush(): Promise<void> {
    if (!this.open) return;
    const { path, descriptor, lines } = this.open;
    this.open = undefined;
    closeSync(descriptor);
    await this.save(lines);
    await rm(path, { force: true });
  }

  /** Saves the files of every process that uses the folder, living or dead. */
  async recover(): Promise<void> {
    const names = await readdir(this.folder).catch(ifMissing([]));
    for (const path of names.filter((name) => name.endsWith(EXTENSION)).map((name) => join(this.folder, name))) {
      const writtenAt = (await stat(path).catch(ifMissing(undefined)))?.mtimeMs;
      if (writtenAt === undefined) continue;
      const isAbandoned = Date.now() - writtenAt > ABANDONED_MS;
      await this.save((await readFile(path, 'utf8').catch(ifMissing(''))).split('\n').filter(isWhole));
      if (isAbandoned) await rm(path, { force: true });
    }
  }
}
