import {
  ArchiveError,
  type ArchiveFile,
  type ArchiveLimits,
  type ByteSource,
  nameEntries,
  placeOf,
  possibleNameEncodings,
  readNestedDirectory,
  type StoredEntry,
  unpackEntry,
} from '#archives';
import type { ManifestReading, ReadingOptions } from '#catalog';
import { SIDE_FILE } from '../file-names.js';
import { knownEncoding } from '../decode-as.js';
import { ImportError } from '../import-error.js';
import type { ManifestResult } from '../manifest/manifest-task.js';
import type { ManifestTable } from '../manifest/read-manifest.js';
import { findManifests, tablesOrThrow } from './find-manifests.js';
import { FileIndex } from './file-index.js';
import { matchRows, type PlannedItem } from './match-rows.js';
import { SideFileFinder } from './side-files.js';

export interface PlanRequest {
  archive: ByteSource;
  /** A manifest sent beside the archive, which is then the only one. */
  manifest?: { name: string; bytes: Buffer };
  options: ReadingOptions;
  limits: ArchiveLimits & { maxFileBytes: number; maxManifestBytes: number };
  /** Parsing a manifest is CPU work, which the caller may send to another thread. */
  readManifest: (name: string, bytes: Buffer) => Promise<ManifestResult>;
}

export interface ImportPlan {
  manifests: ManifestReading[];
  nameEncoding?: string;
  items: PlannedItem[];
}

/** Looking into every entry would read the whole upload twice. */
const MAY_BE_ARCHIVE = /\.(zip|jar|apk|bin|dat)$|(^|\/)[^./]+$/i;

async function tablesFor(files: ArchiveFile[], request: PlanRequest): Promise<[ManifestTable[], Set<string>]> {
  const { archive, manifest, options, limits, readManifest } = request;
  if (manifest && options.manifest === undefined) {
    return [tablesOrThrow(manifest.name, await readManifest(manifest.name, manifest.bytes)), new Set()];
  }
  const found = await findManifests(files, options, async ({ path, location }) => {
    if (location.bytes > limits.maxManifestBytes) {
      const message = `The limit is ${limits.maxManifestBytes} bytes in a manifest; this one has ${location.bytes}`;
      return { error: { code: 'limit-manifest-size', message }, resemblesManifest: true };
    }
    try {
      return await readManifest(path, await unpackEntry(archive, location, limits.maxManifestBytes));
    } catch (error) {
      if (!(error instanceof ArchiveError)) throw error;
      return { error, resemblesManifest: true };
    }
  });
  return [[...found.values()].flat(), new Set([...found.keys()].map((file) => placeOf(file.location)))];
}

/** The encoding of unmarked file names under which the most rows find their files, and the likeliest on a tie. */
function provenNameEncoding(entries: StoredEntry[], encodings: string[], tables: ManifestTable[]): string | undefined {
  const names = tables.flatMap(({ rows }) => rows.flatMap(({ file = '' }) => (/[^ -~]/.test(file) ? [file] : [])));
  let best = { encoding: encodings.at(0), found: 0 };
  for (const encoding of encodings) {
    if (best.found * 2 >= names.length) break;
    const index = new FileIndex(nameEntries(entries, encoding));
    const found = names.filter((name) => index.find(name).length > 0).length;
    if (found > best.found) best = { encoding, found };
  }
  return best.encoding;
}

/** Files that no row names are tones too, unless they only accompany one. */
async function withUnlistedFiles(
  rows: PlannedItem[],
  files: ArchiveFile[],
  finder: SideFileFinder,
): Promise<PlannedItem[]> {
  const listed = new Set(rows.map((item) => item.file));
  const unlisted = files
    .filter((file) => !listed.has(file))
    .map((file): PlannedItem => ({ path: file.path, file, problem: file.problem }));
  const items = [...rows, ...unlisted];
  const ownerOf = new Map<ArchiveFile | undefined, PlannedItem>();
  const declared = new Set(rows.flatMap((item) => item.sideFiles ?? []));
  for (const item of items) {
    if (item.file && !item.exported && !item.sideFiles?.length) item.sideFiles = await finder.sideFilesOf(item.file);
    for (const file of item.sideFiles ?? []) if (!ownerOf.has(file)) ownerOf.set(file, item);
  }
  for (const item of unlisted) {
    const owner = ownerOf.get(item.file);
    const onlyAccompanies = item.file && (declared.has(item.file) || SIDE_FILE.test(item.file.path));
    if (owner && onlyAccompanies) item.skipped = `Side file of ${owner.path}`;
  }
  return items;
}

/** Reads an archive's directory and manifests, and says what is to become of every row and file. Changes nothing. */
export async function planImport(request: PlanRequest): Promise<ImportPlan> {
  const { archive, options, limits } = request;
  const entries = await readNestedDirectory(archive, limits, (name) => MAY_BE_ARCHIVE.test(name));
  const encodings =
    options.nameEncoding === undefined ? possibleNameEncodings(entries) : [knownEncoding(options.nameEncoding)];
  const guessed = nameEntries(entries, encodings[0]);
  if (guessed.length === 0) throw new ImportError('import-empty', 'The archive holds no files');
  const [tables, manifestPlaces] = await tablesFor(guessed, request);
  const rowCount = tables.reduce((count, table) => count + table.rows.length, 0);
  if (rowCount > limits.maxEntries) {
    throw new ImportError(
      'limit-import-entries',
      `The limit is ${limits.maxEntries} rows; the manifest has ${rowCount}`,
    );
  }
  const nameEncoding = provenNameEncoding(entries, encodings, tables);
  const named = nameEncoding === encodings[0] ? guessed : nameEntries(entries, nameEncoding);
  const files = named.filter((file) => !manifestPlaces.has(placeOf(file.location)));
  const index = new FileIndex(files);
  const finder = new SideFileFinder(files, index, (file) => unpackEntry(archive, file.location, limits.maxFileBytes));
  const items = await withUnlistedFiles(matchRows(tables, index), files, finder);
  return { manifests: tables.map((table) => table.reading), nameEncoding, items };
}
