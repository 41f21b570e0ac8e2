import { posix } from 'node:path';
import { NOT_A_TONE } from '../file-names.js';
import { quoted } from '../import-error.js';
import type { ManifestRow, ManifestTable } from '../manifest/manifest-row.js';
import type { FileIndex } from './file-index.js';
import { addNote, type PlannedItem } from './planned-item.js';

type Found = Pick<PlannedItem, 'file' | 'problem'>;

/** Finds the files that the rows of one manifest name. */
class RowMatcher {
  private readonly folder: string;
  private readonly source: string;

  constructor(
    private readonly table: ManifestTable,
    private readonly index: FileIndex,
  ) {
    const { file, sheet } = table.reading;
    this.folder = posix.dirname(file);
    this.source = sheet === undefined ? file : `${file} [${sheet}]`;
  }

  match(row: ManifestRow): PlannedItem {
    const { number, sku, keys, fields, action, doubts, notes, exported } = row;
    const { file, problem, ...found } = row.alternatives ? this.bestFile(row) : this.ownFile(row);
    const item: PlannedItem = {
      ...{ source: this.source, row: number, path: file?.path ?? row.file, message: this.table.message },
      ...{ sku, keys, fields, action, doubts, notes, exported, file, problem: row.problem ?? problem, ...found },
    };
    item.sideFiles = row.sideFiles?.flatMap((name) => {
      const side = this.find(row, name);
      item.problem ??= side.problem;
      return side.file ?? [];
    });
    if (row.artwork) {
      const { file: image, problem: fault } = this.find(row, row.artwork.path);
      if (image && !fault) item.artwork = { file: image, hash: row.artwork.hash };
      else addNote(item, `The artwork was left out: ${fault?.message.replace(/^Row \d+: /, '')}`);
    } else item.artwork = row.artwork;
    return item;
  }

  private find({ number }: ManifestRow, name: string): Found {
    const refuse = (code: string, message: string): Found => ({
      problem: { code, message: `Row ${number}: ${message}` },
    });
    if (/^\.\.(\/|$)/.test(posix.join(this.folder, name.replaceAll('\\', '/')))) {
      return refuse('import-unsafe-path', `${quoted(name)} leads out of the archive`);
    }
    const found = this.index.find(name, this.folder);
    if (found.length === 1) return { file: found[0], problem: found[0].problem };
    if (found.length === 0) return refuse('import-missing-file', `${quoted(name)} is not in the archive`);
    const paths = found.slice(0, 3).map((file) => quoted(file.path));
    return refuse('import-ambiguous-file', `${quoted(name)} could be ${paths.join(' or ')}; write the whole path`);
  }

  private ownFile(row: ManifestRow): Found {
    if (row.file !== undefined) return this.find(row, row.file);
    if (row.sku === undefined) {
      return { problem: { code: 'import-missing-file', message: `Row ${row.number}: it names no file` } };
    }
    // A row with only a sku may be an edit of a tone that is already in the catalog.
    const found = this.find(row, row.sku);
    return found.problem?.code === 'import-missing-file' || NOT_A_TONE.test(found.file?.path ?? '') ? {} : found;
  }

  private bestFile(row: ManifestRow): PlannedItem {
    const named = (row.alternatives ?? []).map(({ path, hash }) => ({ path, hash, ...this.find(row, path) }));
    const [best, ...lesser] = named.filter(({ file }) => file);
    if (best) return { ...best, path: best.file?.path, passedOver: lesser.flatMap(({ file }) => file ?? []) };
    const { path, problem } = named.at(0) ?? {};
    return problem?.code === 'import-missing-file' ? { path, cannotCreate: problem } : { path, problem };
  }
}

/** Pairs each row with its files. */
export function matchRows(tables: ManifestTable[], index: FileIndex): PlannedItem[] {
  return tables.flatMap((table) => {
    const matcher = new RowMatcher(table, index);
    return table.rows.map((row) => matcher.match(row));
  });
}
