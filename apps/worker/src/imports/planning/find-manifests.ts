import { posix } from 'node:path';
import type { ArchiveFile } from '#archives';
import type { Failure, ReadingOptions } from '#catalog';
import { CarillonError } from '#formats';
import { ImportError, quoted } from '../import-error.js';
import type { ManifestTable } from '../manifest/manifest-row.js';
import type { ManifestResult } from '../manifest/manifest-task.js';
import { FileIndex } from './file-index.js';

const MANIFEST_EXTENSION = /\.(csv|tsv|tab|txt|xlsx|xlsm|xls|ods|json|jsonl|ndjson|xml)$/i;
const SPREADSHEET_EXTENSION = /\.(csv|tsv|xlsx|xlsm|xls|ods)$/i;
const MANIFEST_NAME = /^(manifest|metadata|catalog|catalogue)\.\w+$/i;
const UNREADABLE_MANIFEST = /(^|\/)(manifest|metadata)\.(ya?ml|toml|ini|plist|numbers|xlsb|pdf|docx?|odt|html?)$/i;
/** What a label sends last, to say that a batch of DDEX messages is whole. */
export const END_OF_BATCH = /(^|\/)BatchComplete[^/]*\.xml$/i;
/** RTTTL collections come as thousands of short text files, which are not worth trying one by one. */
const MOST_TEXT_FILES_TRIED = 20;

export interface FoundManifests {
  tables: Map<ArchiveFile | undefined, ManifestTable[]>;
  /** DDEX messages of other kinds, beside ones that are read. */
  refused: [ArchiveFile, Failure][];
  /** Tables with rights in them, whose rows cannot be tied to tones; or the only manifest, in a form that is not read. */
  unread: ArchiveFile[];
}

export function tablesOrThrow(name: string, result: ManifestResult): ManifestTable[] {
  if ('tables' in result) return result.tables;
  throw new CarillonError(result.error.code, `${name}: ${result.error.message}`);
}

export function only(file?: ArchiveFile, tables?: ManifestTable[]): FoundManifests {
  return { tables: new Map(tables && [[file, tables]]), refused: [], unread: [] };
}

const isText = (file: ArchiveFile): boolean => /\.txt$/i.test(file.path);
const isNamed = (file: ArchiveFile): boolean => MANIFEST_NAME.test(posix.basename(file.path));

/** Sorts the files that may be manifests. Beside one that is named as such, others count only for their rights. */
class ManifestSorter {
  readonly found = only();
  private readonly failures: [ArchiveFile, ManifestResult][] = [];

  constructor(private readonly hasNamed: boolean) {}

  add(file: ArchiveFile, result: ManifestResult): void {
    const isAside = this.hasNamed && !isNamed(file);
    if (!('tables' in result)) return this.addFailure(file, result, isAside);
    const [{ reading, message }] = result.tables;
    if (isAside && !message) {
      if (result.tables.some((table) => table.statesRights)) this.found.unread.push(file);
    } else if (!isText(file) || reading.columns.length > 1) this.found.tables.set(file, result.tables);
  }

  finish(): FoundManifests {
    const [first] = this.failures;
    if (this.found.tables.size === 0 && first) tablesOrThrow(first[0].path, first[1]);
    return this.found;
  }

  private addFailure(file: ArchiveFile, result: Exclude<ManifestResult, { tables: unknown }>, isAside: boolean): void {
    if (result.error.code === 'import-ddex-unsupported') {
      this.found.refused.push([file, result.error]);
      this.failures[END_OF_BATCH.test(file.path) ? 'push' : 'unshift']([file, result]);
    } else if (isNamed(file) || (result.resemblesManifest && !isText(file) && !isAside)) {
      tablesOrThrow(file.path, result);
    } else if (SPREADSHEET_EXTENSION.test(file.path)) {
      this.failures.push([file, result]);
      if (result.statesRights) this.found.unread.push(file);
    }
  }
}

/**
 * The manifests inside an archive. One that was plainly meant as a manifest and cannot be read fails the import: going
 * on without it would fill the catalog with tones that lack their skus, prices and availability dates.
 */
export async function findManifests(
  files: ArchiveFile[],
  { manifest: chosen }: ReadingOptions,
  read: (file: ArchiveFile) => Promise<ManifestResult>,
): Promise<FoundManifests> {
  if (chosen === 'none') return only();
  if (chosen !== undefined) {
    const [file] = new FileIndex(files).find(chosen) as (ArchiveFile | undefined)[];
    if (!file) throw new ImportError('import-manifest-missing', `The archive has no file ${quoted(chosen)}`);
    return only(file, tablesOrThrow(file.path, await read(file)));
  }
  const possible = files.filter((file) => MANIFEST_EXTENSION.test(file.path) && !file.problem);
  const hasNamed = possible.some(isNamed);
  const skipsTexts = hasNamed || possible.filter(isText).length > MOST_TEXT_FILES_TRIED;
  const sorter = new ManifestSorter(hasNamed);
  for (const file of possible) if (isNamed(file) || !(skipsTexts && isText(file))) sorter.add(file, await read(file));
  const found = sorter.finish();
  if (found.tables.size === 0) found.unread.push(...files.filter(({ path }) => UNREADABLE_MANIFEST.test(path)));
  return found;
}
