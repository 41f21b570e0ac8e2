import type { ArchiveFile } from '#archives';
import type { Failure, ReleaseMessage, ToneFields } from '#catalog';
import type { HashSum } from '../hash-sums.js';
import type { ManifestRow } from '../manifest/manifest-row.js';

/** A line of the report before any work is done: a row, a file, or the two together. */
export interface PlannedItem extends Pick<ManifestRow, 'sku' | 'keys' | 'action' | 'doubts' | 'exported' | 'problem'> {
  /** The manifest, and its sheet, that the row is in. */
  source?: string;
  row?: number;
  /** The file's path in the archive or, where there is none, what the row wrote. */
  path?: string;
  fields?: ToneFields;
  file?: ArchiveFile;
  hash?: HashSum;
  /** The recording's lesser files. */
  passedOver?: ArchiveFile[];
  sideFiles?: ArchiveFile[];
  artwork?: { file: ArchiveFile; hash?: HashSum } | null;
  message?: ReleaseMessage;
  /** The tone that is meant, where no sku says so. */
  toneId?: string;
  /** The row can change a tone that exists. If there is none, it is rejected for this reason. */
  cannotCreate?: Failure;
  /** There is a manifest, and it does not name this file. */
  unnamed?: boolean;
  notes?: string[];
  /** Why this is no tone and no fault either. */
  skipped?: string;
}

export function addNote(item: PlannedItem, note: string): void {
  item.notes = [...(item.notes ?? []), note];
}

/** As in "row 4" or "row 4 of prices.csv". */
export function placeOfRow(item: PlannedItem, seenFrom?: PlannedItem): string {
  return `row ${item.row}${item.source === seenFrom?.source ? '' : ` of ${item.source}`}`;
}
