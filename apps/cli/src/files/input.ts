import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import {
  CarillonError,
  DEFAULT_LIMITS,
  enforceLimit,
  type Limits,
  misnamingOf,
  type ParsedFile,
  parseFile,
  parseStoredFile,
  type SideFile,
  type StoredFile,
} from '#formats';
import { startsLikeRecording } from '#media';
import { describeSystemError } from './terminal.js';

/** The flags that say how a file is read. */
export interface InputFlags extends Partial<Limits> {
  encoding?: string;
  with?: string[];
  artwork?: string | false;
}

/** One tone to work on. It is plain data, so that a thread can be given it. */
export interface Input {
  /** Its name in reports: a path, which may lead into an archive, and `#2` for the second tone of a file. */
  file: string;
  /** Its bytes, or the path of a file that is too large to have been read yet. */
  content: { bytes: Uint8Array } | { path: Uint8Array };
  encoding?: string;
  /** The XF header and lyrics that are named like it. */
  companions: SideFile[];
}

export function limitsOf(flags: InputFlags): Required<Limits> {
  const names = Object.keys(DEFAULT_LIMITS) as (keyof Limits)[];
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(names.map((name) => [name, flags[name] ?? DEFAULT_LIMITS[name]])) };
}

export function unreadable(file: string, error: unknown): CarillonError {
  if (error instanceof CarillonError) return error as CarillonError;
  return new CarillonError('file-unreadable', `Cannot read ${file}: ${describeSystemError(error)}`);
}

/** The limit on a file that starts with these bytes. */
export function sizeLimitFor(head: Uint8Array): keyof Limits {
  return startsLikeRecording(head) ? 'maxRecordingBytes' : 'maxFileBytes';
}

export async function readWithin(path: string | Buffer, limits: Limits): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    // A pipe has no size to check beforehand.
    const { size } = statSync(path);
    for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 }) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      enforceLimit(limits, sizeLimitFor(chunks[0]), Math.max(size, (length += chunk.length)));
    }
  } catch (error) {
    throw unreadable(path.toString(), error);
  }
  return Buffer.concat(chunks);
}

/** It is opened for each read, so that nobody has to know when a song is done with. */
function storedFile(path: Buffer): StoredFile {
  const reading = <Result>(step: () => Result): Result => {
    try {
      return step();
    } catch (error) {
      throw unreadable(path.toString(), error);
    }
  };
  const readInto = (target: Uint8Array, offset: number): void => {
    const descriptor = openSync(path, 'r');
    try {
      if (readSync(descriptor, target, 0, target.length, offset) < target.length)
        throw new Error('it has become shorter');
    } finally {
      closeSync(descriptor);
    }
  };
  return { length: reading(() => statSync(path).size), readInto: (...range) => reading(() => readInto(...range)) };
}

/** Parses one tone, with the side files that were named and its companions. */
export async function openFile({ file, content, encoding, companions }: Input, flags: InputFlags): Promise<ParsedFile> {
  const limits = limitsOf(flags);
  const named: SideFile[] = [];
  for (const path of flags.with ?? []) named.push({ name: basename(path), bytes: await readWithin(path, limits) });
  const options = { limits, encoding: encoding ?? flags.encoding, sideFiles: [...named, ...companions] };
  const parsed =
    'bytes' in content
      ? parseFile(content.bytes, options)
      : parseStoredFile(storedFile(Buffer.from(content.path)), options);
  parsed.diagnostics.push(...misnamingOf(parsed, file));
  return parsed;
}

/** The option `artwork`, from `--artwork FILE` or `--no-artwork`. */
export async function artworkOption(flags: InputFlags): Promise<Uint8Array | null | undefined> {
  if (flags.artwork === undefined) return undefined;
  return flags.artwork === false ? null : readWithin(flags.artwork, limitsOf(flags));
}
