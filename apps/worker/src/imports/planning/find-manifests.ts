import { posix } from 'node:path';
import type { ArchiveFile } from '#archives';
import type { ReadingOptions } from '#catalog';
import { CarillonError } from '#formats';
import { ImportError, quoted } from '../import-error.js';
import type { ManifestResult } from '../manifest/manifest-task.js';
import type { ManifestTable } from '../manifest/read-manifest.js';
import { FileIndex } from './file-index.js';

const MANIFEST_EXTENSION = /\.(csv|tsv|tab|txt|xlsx|xlsm|xls|ods|json|jsonl|ndjson|xml)$/i;
const SPREADSHEET_EXTENSION = /\.(csv|tsv|xlsx|xlsm|xls|ods)$/i;
const MANIFEST_NAME = /^(manifest|metadata|catalog|catalogue)\.\w+$/i;
/** RTTTL collections come as thousands of short text files, which are not worth trying one by one. */
const MOST_TEXT_FILES_TRIED = 20;

export function tablesOrThrow(name: string, result: ManifestResult): ManifestTable[] {
  if ('tables' in result) return result.tables;
  throw new CarillonError(result.error.code, `${name}: ${result.error.message}`);
}

function candidatesAmong(files: ArchiveFile[]): ArchiveFile[] {
  const possible = files.filter((file) => MANIFEST_EXTENSION.test(file.path) && !file.problem);
  const named = possible.filter((file) => MANIFEST_NAME.test(posix.basename(file.path)));
  const texts = possible.filter((file) => /\.txt$/i.test(file.path));
  if (named.length > 0) return named;
  return texts.length > MOST_TEXT_FILES_TRIED ? possible.filter((file) => !/\.txt$/i.test(file.path)) : possible;
}

/**
 * The manifests inside an archive. One that was plainly meant as a manifest and cannot be read fails the import: going
 * on without it would fill the catalog with tones that lack their skus, prices and availability dates.
 */
export async function findManifests(
  files: ArchiveFile[],
  { manifest: chosen }: ReadingOptions,
  read: (file: ArchiveFile) => Promise<ManifestResult>,
): Promise<Map<ArchiveFile, ManifestTable[]>> {
  if (chosen === 'none') return new Map();
  if (chosen !== undefined) {
    const [file] = new FileIndex(files).find(chosen) as (ArchiveFile | undefined)[];
    if (!file) throw new ImportError('import-manifest-missing', `The archive has no file ${quoted(chosen)}`);
    return new Map([[file, tablesOrThrow(file.path, await read(file))]]);
  }
  const found = new Map<ArchiveFile, ManifestTable[]>();
  const failures: [string, ManifestResult][] = [];
  for (const file of candidatesAmong(files)) {
    const result = await read(file);
    const isText = /\.txt$/i.test(file.path);
    if ('tables' in result) {
      if (!isText || result.tables[0].reading.columns.length > 1) found.set(file, result.tables);
    } else if (MANIFEST_NAME.test(posix.basename(file.path)) || (result.resemblesManifest && !isText)) {
      tablesOrThrow(file.path, result);
    } else if (SPREADSHEET_EXTENSION.test(file.path)) failures.push([file.path, result]);
  }
  if (found.size === 0 && failures.length > 0) tablesOrThrow(...failures[0]);
  return found;
}
