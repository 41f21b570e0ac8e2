import { isUtf8 } from 'node:buffer';
import { closeSync, lstatSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { ByteSource } from '#archives';
import { decodeText, detectEncoding } from '#formats';
import { type Candidate, companionIndex, type Folder } from './candidate.js';

/** A name in a folder: as stored, with one character a byte, and as people read it. */
interface Name {
  stored: string;
  text: string;
}

interface Place {
  path: Buffer;
  file: string;
  folder: Folder;
}

/** What a walk meets that is no file to read: a device, a link to a folder, or something that cannot be opened. */
export interface Obstacle {
  file: string;
  error?: unknown;
}

/** An old phone's card has names in its own code page, which are not UTF-8. */
function namesIn(folder: Buffer): Name[] {
  const stored = readdirSync(folder, 'latin1').sort();
  const legacy = stored.map((name) => Buffer.from(name, 'latin1')).filter((name) => !isUtf8(name));
  const encoding = legacy.length > 0 ? detectEncoding(legacy) : 'utf-8';
  return stored.map((name) => {
    const bytes = Buffer.from(name, 'latin1');
    return { stored: name, text: isUtf8(bytes) ? bytes.toString() : decodeText(bytes, encoding) };
  });
}

function readRange(descriptor: number, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafe(Math.max(0, end - start));
  let filled = 0;
  for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
    count = readSync(descriptor, bytes, filled, bytes.length - filled, start + filled);
  }
  return bytes.subarray(0, filled);
}

function* openSource(path: Buffer, size: number): Generator<ByteSource> {
  const descriptor = openSync(path, 'r');
  try {
    yield { size, read: (start, end) => Promise.resolve(readRange(descriptor, start, Math.min(end, size))) };
  } finally {
    closeSync(descriptor);
  }
}

function diskFile({ path, file, folder }: Place, companions: () => Candidate[] = () => []): Candidate {
  const { size } = statSync(path);
  const open = (): Iterable<ByteSource> => openSource(path, size);
  const head = async (bytes: number): Promise<Uint8Array> => {
    for (const source of open()) return await source.read(0, bytes);
    return new Uint8Array();
  };
  return { file, name: basename(file), folder, size, path, head, read: (most) => head(most + 1), open, companions };
}

function inside({ path, file, folder }: Place, name: Name): Place {
  return { path: Buffer.concat([path, Buffer.from(sep + name.stored, 'latin1')]), file: join(file, name.text), folder };
}

function companionsIn(place: Place, names: Name[]): (name: string) => Candidate[] {
  const index = companionIndex(names, ({ text }) => text);
  return (name) => index(name).map((companion) => diskFile(inside(place, companion)));
}

const companionsByFolder = new Map<string, (name: string) => Candidate[]>();

/** A file that was named on the command line. */
export function namedFile(file: string, folder: Folder): Candidate {
  const place = { path: Buffer.from(dirname(file)), file: dirname(file), folder };
  if (!companionsByFolder.has(place.file)) {
    try {
      companionsByFolder.set(place.file, companionsIn(place, namesIn(place.path)));
    } catch {
      // A file may be readable in a folder that cannot be listed.
    }
  }
  const companions = (): Candidate[] => companionsByFolder.get(place.file)?.(basename(file)) ?? [];
  return diskFile({ path: Buffer.from(file), file, folder }, companions);
}

function* walk(place: Place, isLeftOut: (realPath: string) => boolean): Generator<Candidate | Obstacle> {
  const names = namesIn(place.path);
  const companionsOf = companionsIn(place, names);
  for (const name of names) {
    const child = inside(place, name);
    try {
      if (lstatSync(child.path).isDirectory()) {
        if (isLeftOut(realpathSync.native(child.path))) continue;
        yield* walk({ ...child, folder: { name: name.text, parent: place.folder } }, isLeftOut);
      } else if (statSync(child.path, { throwIfNoEntry: false })?.isFile()) {
        yield diskFile(child, () => companionsOf(name.text));
      } else yield { file: child.file };
    } catch (error) {
      yield { file: child.file, error };
    }
  }
}

/** Every file below a folder, in the order of their names. Links to folders are not followed, since they can loop. */
export function filesBelow(
  file: string,
  folder: Folder,
  isLeftOut: (realPath: string) => boolean,
): Iterable<Candidate | Obstacle> {
  return walk({ path: Buffer.from(file), file, folder }, isLeftOut);
}
