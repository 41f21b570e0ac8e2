import type { ArchiveFile } from '#archives';
import type { ReadingOptions } from '#catalog';
import { NOT_A_TONE, SIDE_FILE } from '../file-names.js';
import type { ManifestTable } from '../manifest/manifest-row.js';
import { suggestMatches } from './near-matches.js';
import { addNote, type PlannedItem } from './planned-item.js';
import type { SideFileFinder } from './side-files.js';

/** Finds every tone's side files, and gives the items of the files that no row has as its own. */
export async function withUnlistedFiles(
  rows: PlannedItem[],
  files: ArchiveFile[],
  finder: SideFileFinder,
  pictures: ReadonlyMap<ArchiveFile, Partial<PlannedItem>>,
): Promise<PlannedItem[]> {
  const listed = new Set(rows.map((item) => item.file));
  const betterOf = new Map(rows.flatMap((item) => (item.passedOver ?? []).map((file) => [file, item.path] as const)));
  const unlisted = files
    .filter((file) => !listed.has(file))
    .map((file): PlannedItem => {
      const skipped = betterOf.has(file) ? `${betterOf.get(file)} is a better file of the same recording` : undefined;
      return { path: file.path, file, problem: file.problem, skipped, ...pictures.get(file) };
    });
  const ownerOf = new Map<ArchiveFile | undefined, PlannedItem>();
  const declared = new Set(rows.flatMap((item) => item.sideFiles ?? []));
  for (const item of [...rows, ...unlisted]) {
    const isSearched = !item.exported && !item.sideFiles?.length && !NOT_A_TONE.test(item.path ?? '');
    if (item.file && isSearched) item.sideFiles = await finder.sideFilesOf(item.file);
    for (const file of item.sideFiles ?? []) if (!ownerOf.has(file)) ownerOf.set(file, item);
  }
  for (const item of unlisted) {
    const owner = ownerOf.get(item.file);
    const onlyAccompanies = item.file && (declared.has(item.file) || SIDE_FILE.test(item.file.path));
    if (owner && onlyAccompanies) item.skipped = `Side file of ${owner.path}`;
  }
  return unlisted;
}

/** Keeps from sale the files that a manifest leaves out. Gives a line for a manifest that leaves out all of them. */
export function holdUnnamed(
  rows: PlannedItem[],
  unlisted: PlannedItem[],
  tables: ManifestTable[],
  unread: ArchiveFile[],
  options: ReadingOptions,
): PlannedItem[] {
  const unnamed = unlisted.filter(({ skipped, problem }) => !skipped && !problem);
  const isHeld = tables.length + unread.length > 0 && options.unlisted !== 'publish';
  for (const item of isHeld ? unnamed : []) {
    item.unnamed = true;
    addNote(item, 'No row names this file, so a new tone is a draft unless unlisted=publish is set');
  }
  suggestMatches(rows, unnamed);
  const hasTones = unnamed.some(({ path = '' }) => !NOT_A_TONE.test(path));
  if (!isHeld || !hasTones || rows.length > 0 || tables.at(0)?.message) return [];
  if (tables.length === 0) {
    const message = `${unread[0].path} is not CSV, a workbook, JSON or XML, so the files entered as drafts`;
    return [{ source: unread[0].path, row: 1, problem: { code: 'import-manifest-unreadable', message } }];
  }
  const { file: source, headerRow: row = 1 } = tables[0].reading;
  const message = `${source} has a header and no rows, so the files entered as drafts`;
  return [{ source, row, problem: { code: 'import-manifest-empty', message } }];
}
