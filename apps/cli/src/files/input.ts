import { createReadStream, statSync } from 'node:fs';
import { basename } from 'node:path';
import {
  CarillonError,
  DEFAULT_LIMITS,
  enforceLimit,
  type Limits,
  type ParsedFile,
  parseFile,
  type SideFile,
} from '#formats';
import { describeSystemError } from './terminal.js';

/** The flags that say how a file is read. */
export interface InputFlags extends Partial<Limits> {
  encoding?: string;
  with?: string[];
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

export function limitsOf(flags: InputFlags): Limits {
  const names = Object.keys(DEFAULT_LIMITS) as (keyof Limits)[];
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(names.map((name) => [name, flags[name] ?? DEFAULT_LIMITS[name]])) };
}

export function unreadable(file: string, error: unknown): CarillonError {
  if (error instanceof CarillonError) return error as CarillonError;
  return new CarillonError('file-unreadable', `Cannot read ${file}: ${describeSystemError(error)}`);
}

export async function readWithin(path: string | Buffer, limits: Limits): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  try {
    enforceLimit(limits, 'maxFileBytes', statSync(path).size);
    // A pipe has no size to check beforehand, so the read stops one byte past the limit.
    const stream = createReadStream(path, { end: limits.maxFileBytes, highWaterMark: 2 ** 20 });
    for await (const chunk of stream) chunks.push(chunk as Buffer);
  } catch (error) {
    throw unreadable(path.toString(), error);
  }
  return Buffer.concat(chunks);
}

/** Parses one tone, with the side files that were named and its companions. */
export async function openFile({ content, encoding, companions }: Input, flags: InputFlags): Promise<ParsedFile> {
  const limits = limitsOf(flags);
  const bytes = 'bytes' in content ? content.bytes : await readWithin(Buffer.from(content.path), limits);
  const named: SideFile[] = [];
  for (const path of flags.with ?? []) named.push({ name: basename(path), bytes: await readWithin(path, limits) });
  return parseFile(bytes, { limits, encoding: encoding ?? flags.encoding, sideFiles: [...named, ...companions] });
}
