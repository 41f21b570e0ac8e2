import { posix } from 'node:path';
import type { ByteSource } from '#archives';
import { XF_EXTENSIONS } from '#media';

/** A folder of the inputs' tree, on the disk or in an archive. The top has no name. */
export interface Folder {
  name?: string;
  parent?: Folder;
}

/** A file on the disk or in an archive, which may hold tones. */
export interface Candidate {
  /** Its name in reports. */
  file: string;
  name: string;
  folder: Folder;
  size: number;
  /** Where it is, if on the disk. */
  path?: Buffer;
  head(bytes: number): Promise<Uint8Array>;
  read(mostBytes: number): Promise<Uint8Array>;
  /** Its bytes by ranges, for as long as the caller stays in the loop. */
  open?(): Iterable<ByteSource>;
  companions(): Candidate[];
}

/** Gives, for a path, those among `files` that XF names like it. */
export function companionIndex<File>(files: readonly File[], pathOf: (file: File) => string): (path: string) => File[] {
  const keyOf = (path: string): string => path.slice(0, path.length - posix.extname(path).length).toLowerCase();
  const index = new Map<string, File[]>();
  for (const file of files) {
    const path = pathOf(file);
    if (!XF_EXTENSIONS.includes(posix.extname(path).slice(1).toLowerCase())) continue;
    index.set(keyOf(path), [...(index.get(keyOf(path)) ?? []), file]);
  }
  return (path) => index.get(keyOf(path)) ?? [];
}
