import { posix } from 'node:path';
import { type ArchiveFile, type EntryLocation, placeOf } from '#archives';
import {
  digestOf,
  type Failure,
  type NewItem,
  type ReleaseStamp,
  skuSchema,
  type ToneDraft,
  type ToneFields,
  toneFieldsSchema,
} from '#catalog';
import type { HashSum } from '../hash-sums.js';
import type { PlannedItem } from './planned-item.js';

export interface PackedFile {
  name: string;
  location: EntryLocation;
  hash?: HashSum;
}

/** A tone's draft, with its files still in the archive. */
export interface ItemWork
  extends
    Pick<ToneDraft, 'reading' | 'unchecked'>,
    Pick<PlannedItem, 'row' | 'sku' | 'keys' | 'toneId' | 'action' | 'cannotCreate' | 'unnamed'> {
  file?: PackedFile & { path: string | null };
  sideFiles?: PackedFile[];
  artwork?: PackedFile | null;
  /** As the manifest gave them; the catalog's schema has accepted them. */
  fields: ToneFields;
  /** The headers or elements that were not understood. */
  doubts?: string[];
  message?: ReleaseStamp;
}

/** An item to store, with the place in the archive by which a retry knows its file. */
export type PlannedLine = NewItem & { work?: ItemWork; place?: string };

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

function filesOf(item: PlannedItem, skuless: FileNamer): Pick<ItemWork, 'file' | 'sideFiles' | 'artwork'> {
  const { sku, file, hash, sideFiles = [], exported } = item;
  const artwork = item.artwork && new FileNamer().pack(item.artwork.file, exported?.artworkName);
  if (!file) return { artwork };
  const packed = (sku === undefined ? skuless : new FileNamer()).pack(file, exported?.name, file.location.crc32);
  const sideNamer = new FileNamer();
  return {
    file: { ...packed, hash, path: exported ? (exported.path ?? null) : file.path },
    sideFiles: sideFiles.map((side, index) => sideNamer.pack(side, exported?.sideNames[index])),
    artwork,
  };
}

function workOf(item: PlannedItem, skuless: FileNamer, provider: string | undefined): ItemWork {
  const { row, sku, keys, toneId, action, cannotCreate, unnamed, doubts, message, exported, fields = {} } = item;
  return {
    ...{ row, sku, keys, toneId, action, cannotCreate, unnamed, ...filesOf(item, skuless) },
    reading: exported?.reading,
    unchecked: exported && true,
    fields: provider === undefined ? fields : { ...fields, provider },
    doubts: doubts?.length ? doubts.map(({ term }) => term) : undefined,
    message: message && { ids: message.ids, sentAt: message.sentAt },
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

/** The items to store for a plan. The import's `provider` outranks any that a row names. */
export function itemsOfPlan(planned: PlannedItem[], provider?: string): PlannedLine[] {
  const skuless = new FileNamer();
  return planned.map((item, position): PlannedLine => {
    const { source: manifest, row, path, sku, skipped, file, doubts = [], notes = [] } = item;
    const note = [...doubts.map(({ message }) => message), ...notes].join('. ') || undefined;
    const line = { position, manifest, row, path, sku, hasFile: !!file, place: file && placeOf(file.location) };
    if (skipped !== undefined) return { ...line, state: 'skipped', message: skipped };
    const problem = item.problem ?? refusalOf(item);
    if (problem) return { ...line, note, state: 'rejected', code: problem.code, message: problem.message };
    const work = workOf(item, skuless, provider);
    return { ...line, note, state: 'waiting', work, digest: digestOf(work) };
  });
}
