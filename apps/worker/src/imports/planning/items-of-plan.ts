import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { ArchiveFile, EntryLocation } from '#archives';
import { type Failure, type NewItem, skuSchema, type ToneDraft, toneFieldsSchema } from '#catalog';
import type { PlannedItem } from './match-rows.js';

export interface PackedFile {
  name: string;
  location: EntryLocation;
}

/** A tone's draft, with its files still in the archive. */
export interface ItemWork extends Pick<ToneDraft, 'sku' | 'reading'> {
  row?: number;
  file?: PackedFile;
  sideFiles?: PackedFile[];
  /** As the manifest gave them; the catalog's schema has accepted them. */
  fields: unknown;
}

/**
 * Names files without their folders, which change from one delivery to the next. A file keeps its whole path where its
 * name and `likeness` are those of an earlier one, or the two would be taken for the same.
 */
class FileNamer {
  private readonly taken = new Set<string>();

  pack(file: ArchiveFile, given?: string | null, likeness: number | '' = ''): PackedFile {
    const name = given ?? posix.basename(file.path);
    const isTaken = this.taken.has(`${likeness}/${name}`);
    this.taken.add(`${likeness}/${name}`);
    return { name: isTaken ? file.path : name, location: file.location };
  }
}

function workOf({ row, sku, fields = {}, file, sideFiles, exported }: PlannedItem, skuless: FileNamer): ItemWork {
  const sideNamer = new FileNamer();
  return {
    row,
    sku,
    file: file && (sku === undefined ? skuless : new FileNamer()).pack(file, exported?.name, file.location.crc32),
    sideFiles: file && (sideFiles ?? []).map((side, index) => sideNamer.pack(side, exported?.sideNames[index])),
    reading: exported?.reading,
    fields,
  };
}

/** What the catalog would refuse, found now so that it cannot fail a whole batch later. */
function refusalOf({ row, sku, fields = {} }: PlannedItem): Failure | undefined {
  const issue = (toneFieldsSchema.safeParse(fields).error ?? skuSchema.optional().safeParse(sku).error)?.issues[0];
  if (!issue) return undefined;
  return {
    code: 'import-invalid-value',
    message: `Row ${row}: in "${issue.path.join('.') || 'sku'}", ${issue.message}`,
  };
}

/** The items to store for a plan. */
export function itemsOfPlan(planned: PlannedItem[]): NewItem[] {
  const skuless = new FileNamer();
  return planned.map((item, position): NewItem => {
    const { source: manifest, row, path, sku, skipped } = item;
    const line = { position, manifest, row, path, sku, hasFile: item.file !== undefined };
    if (skipped !== undefined) return { ...line, state: 'skipped', message: skipped };
    const problem = item.problem ?? refusalOf(item);
    if (problem) return { ...line, state: 'rejected', code: problem.code, message: problem.message };
    const work = workOf(item, skuless);
    return {
      ...line,
      state: 'waiting',
      work,
      digest: createHash('sha256').update(JSON.stringify(work)).digest('base64'),
    };
  });
}
