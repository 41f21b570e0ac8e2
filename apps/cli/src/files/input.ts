import { createReadStream, readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, parse } from 'node:path';
import {
  CarillonError,
  DEFAULT_LIMITS,
  enforceLimit,
  type Limits,
  type ParsedFile,
  parseFile,
  type SideFile,
} from '#formats';
import { XF_EXTENSIONS } from '#media';
import { describeSystemError } from './terminal.js';

/** The flags that say how a file is read. */
export interface InputFlags {
  encoding?: string;
  with?: string[];
  maxFileBytes?: number;
  maxUnpackedBytes?: number;
  maxEvents?: number;
  maxNesting?: number;
}

const companionsByFolder = new Map<string, string[]>();

function limitsOf(flags: InputFlags): Limits {
  const names = Object.keys(DEFAULT_LIMITS) as (keyof Limits)[];
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(names.map((name) => [name, flags[name] ?? DEFAULT_LIMITS[name]])) };
}

async function readWithin(path: string, limits: Limits): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  try {
    enforceLimit(limits, 'maxFileBytes', statSync(path).size);
    // A pipe has no size to check beforehand, so the read stops one byte past the limit.
    const stream = createReadStream(path, { end: limits.maxFileBytes, highWaterMark: 2 ** 20 });
    for await (const chunk of stream) chunks.push(chunk as Buffer);
  } catch (error) {
    if (error instanceof CarillonError) throw error;
    throw new CarillonError('file-unreadable', `Cannot read ${path}: ${describeSystemError(error)}`);
  }
  return Buffer.concat(chunks);
}

function companionsIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => XF_EXTENSIONS.includes(extname(name).slice(1).toLowerCase()));
  } catch {
    // A file may be readable in a folder that cannot be listed.
    return [];
  }
}

function companionsOf(path: string): string[] {
  const folder = dirname(path);
  const companions = companionsByFolder.get(folder) ?? companionsIn(folder);
  companionsByFolder.set(folder, companions);
  const stem = parse(path).name.toLowerCase();
  return companions.filter((name) => parse(name).name.toLowerCase() === stem).map((name) => join(folder, name));
}

/** Reads and parses one file, with the side files that were named and its XF companions. */
export async function openFile(path: string, flags: InputFlags): Promise<ParsedFile> {
  const limits = limitsOf(flags);
  const bytes = await readWithin(path, limits);
  const sideFiles: SideFile[] = [];
  for (const sidePath of [...(flags.with ?? []), ...companionsOf(path)]) {
    sideFiles.push({ name: basename(sidePath), bytes: await readWithin(sidePath, limits) });
  }
  return parseFile(bytes, { limits, encoding: flags.encoding, sideFiles });
}
