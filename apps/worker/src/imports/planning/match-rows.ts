import { posix } from 'node:path';
import type { ArchiveFile } from '#archives';
import type { RowFields } from '#catalog';
import { quoted } from '../import-error.js';
import type { ManifestTable } from '../manifest/read-manifest.js';
import type { ManifestRow } from '../manifest/row-reader.js';
import type { FileIndex } from './file-index.js';

/** A line of the report before any work is done: a row, a file, or the two together. */
export interface PlannedItem {
  /** The manifest, and its sheet, that the row is in. */
  source?: string;
  row?: number;
  /** The file's path in the archive or, where there is none, what the row wrote. */
  path?: string;
  sku?: string;
  fields?: RowFields;
  file?: ArchiveFile;
  sideFiles?: ArchiveFile[];
  exported?: ManifestRow['exported'];
  problem?: { code: string; message: string };
  /** Why this is no tone and no fault either. */
  skipped?: string;
}

function fileFor(row: ManifestRow, folder: string, index: FileIndex): Pick<PlannedItem, 'file' | 'problem'> {
  const refuse = (code: string, message: string): Pick<PlannedItem, 'problem'> => ({
    problem: { code, message: `Row ${row.number}: ${message}` },
  });
  const name = row.file ?? row.sku;
  if (name === undefined) return refuse('import-missing-file', 'it names no file');
  if (/^\.\.(\/|$)/.test(posix.join(folder, name.replaceAll('\\', '/')))) {
    return refuse('import-unsafe-path', `${quoted(name)} leads out of the archive`);
  }
  const found = index.find(name, folder);
  if (found.length === 1) return { file: found[0], problem: found[0].problem };
  if (found.length > 1) {
    const paths = found.slice(0, 3).map((file) => quoted(file.path));
    return refuse('import-ambiguous-file', `${quoted(name)} could be ${paths.join(' or ')}; write the whole path`);
  }
  // A row with only a sku may be an edit of a tone that is already in the catalog.
  if (row.file === undefined) return {};
  return refuse('import-missing-file', `${quoted(name)} is not in the archive`);
}

function markRepeat(item: PlannedItem, first: PlannedItem): void {
  const place = `row ${first.row}${first.source === item.source ? '' : ` of ${first.source}`}`;
  if (item.file === first.file && JSON.stringify(item.fields) === JSON.stringify(first.fields)) {
    item.skipped = `Repeats ${place}`;
  } else if (item.sku !== undefined) {
    item.problem = { code: 'import-duplicate-sku', message: `Row ${item.row}: ${place} has the same sku` };
  } else {
    item.problem = {
      code: 'import-duplicate-file',
      message: `Row ${item.row}: ${place} has the same file; give each a sku`,
    };
  }
}

/** Pairs each row with its file. Of two rows with one sku, the first counts. */
export function matchRows(tables: ManifestTable[], index: FileIndex): PlannedItem[] {
  const firsts = new Map<string | ArchiveFile | undefined, PlannedItem>();
  return tables.flatMap(({ reading, rows }) => {
    const folder = posix.dirname(reading.file);
    const source = reading.sheet === undefined ? reading.file : `${reading.file} [${reading.sheet}]`;
    return rows.map((row) => {
      const { file, problem } = fileFor(row, folder, index);
      const { number, sku, fields, exported } = row;
      const item: PlannedItem = { source, row: number, path: file?.path ?? row.file, sku, fields, file, exported };
      item.problem = row.problem ?? problem;
      item.sideFiles = row.sideFiles?.flatMap((name) => {
        const side = fileFor({ ...row, file: name }, folder, index);
        item.problem ??= side.problem;
        return side.file ?? [];
      });
      const first = firsts.get(sku ?? file);
      if (first && !item.problem) markRepeat(item, first);
      else if (!first && (sku ?? file)) firsts.set(sku ?? file, item);
      return item;
    });
  });
}
