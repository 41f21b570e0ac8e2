import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { lstat, readdir, stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { ImportFailure } from './import-failure.js';

export interface ArchiveSource {
  name: string;
  /** Exact for a ZIP, and close for a folder. */
  bytes: number;
  open(): Readable;
}

interface FolderFile {
  path: string;
  name: string;
  bytes: number;
}

const ZIP_BYTES_PER_ENTRY = 120;

async function* filesIn(folder: string, prefix: string, warn: (text: string) => void): AsyncIterable<FolderFile> {
  for (const rawName of (await readdir(folder, { encoding: 'buffer' })).sort((a, b) => a.compare(b))) {
    const name = `${prefix}${rawName.toString()}`;
    if (!isUtf8(rawName)) {
      throw new ImportFailure(
        'import-ambiguous-encoding',
        `The name ${name} is not UTF-8; import the ZIP that it came from`,
      );
    }
    const path = resolve(folder, rawName.toString());
    const [own, target] = [await lstat(path), await stat(path).catch(() => undefined)];
    if (own.isDirectory()) yield* filesIn(path, `${name}/`, warn);
    else if (target?.isFile()) yield { path, name, bytes: target.size };
    else warn(`${name} is not a file and was left out`);
  }
}

function zipOf(files: FolderFile[]): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error: Error) => output.destroy(error));
  for (const { path, name } of files) zip.addFile(path, name, { compress: false });
  zip.end();
  return output;
}

/** A ZIP as it is, or a folder packed on the fly. */
export async function archiveAt(path: string, warn: (text: string) => void): Promise<ArchiveSource> {
  const name = basename(resolve(path));
  const found = await stat(path);
  if (!found.isDirectory()) return { name, bytes: found.size, open: () => createReadStream(path) };
  const files: FolderFile[] = [];
  for await (const file of filesIn(path, '', warn)) files.push(file);
  const bytes = files.reduce((sum, file) => sum + file.bytes + 2 * file.name.length + ZIP_BYTES_PER_ENTRY, 0);
  return { name, bytes, open: () => zipOf(files) };
}
