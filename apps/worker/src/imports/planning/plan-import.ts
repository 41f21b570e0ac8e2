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
import { knownEncoding } from '../decode-as.js';
import { ImportError, quoted } from '../import-error.js';
import type { ManifestResult } from '../manifest/manifest-task.js';
import type { ManifestTable } from '../manifest/manifest-row.js';
import { checkArtwork } from './artwork.js';
import type { PlannedMessage } from './dropped-recordings.js';
import { END_OF_BATCH, findManifests, type FoundManifests, only, tablesOrThrow } from './find-manifests.js';
import { FileIndex } from './file-index.js';
import { joinRepeatedRows } from './join-rows.js';
import { matchRows } from './match-rows.js';
import type { PlannedItem } from './planned-item.js';
import { SideFileFinder } from './side-files.js';
import { holdUnnamed, withUnlistedFiles } from './unlisted-files.js';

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
  messages: PlannedMessage[];
}

/** Looking into every entry would read the whole upload twice. */
const MAY_BE_ARCHIVE = /\.(zip|jar|apk|bin|dat)$|(^|\/)[^./]+$/i;

async function manifestsOf(files: ArchiveFile[], request: PlanRequest): Promise<FoundManifests> {
  const { archive, manifest, options, limits, readManifest } = request;
  if (manifest && options.manifest === undefined) {
    return only(undefined, tablesOrThrow(manifest.name, await readManifest(manifest.name, manifest.bytes)));
  }
  return findManifests(files, options, async ({ path, location }) => {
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
}

/** The encoding of unmarked file names under which the most rows find their files, and the likeliest on a tie. */
function provenNameEncoding(entries: StoredEntry[], encodings: string[], tables: ManifestTable[]): string | undefined {
  const names = tables
    .flatMap(({ rows }) => rows.map(({ file, alternatives }) => file ?? alternatives?.at(0)?.path ?? ''))
    .filter((name) => /[^ -~]/.test(name));
  let best = { encoding: encodings.at(0), found: 0 };
  for (const encoding of encodings) {
    if (best.found * 2 >= names.length) break;
    const index = new FileIndex(nameEntries(entries, encoding));
    const found = names.filter((name) => index.find(name).length > 0).length;
    if (found > best.found) best = { encoding, found };
  }
  return best.encoding;
}

/** Rights that were delivered and not read could be about any tone. */
function doubtAll(rows: PlannedItem[], { unread: [file] }: FoundManifests, [{ reading }]: ManifestTable[]): void {
  const cause = `${quoted(file.path)} seems to hold rights, and was not read`;
  const message = `${cause}; set manifest=${reading.file} to do without it`;
  reading.notes.push(message);
  for (const item of rows) item.doubts = [...(item.doubts ?? []), { term: 'manifest', message }];
}

/** Reads an archive's directory and manifests, and says what is to become of every row and file. Changes nothing. */
export async function planImport(request: PlanRequest): Promise<ImportPlan> {
  const { archive, options, limits } = request;
  const entries = await readNestedDirectory(archive, limits, (name) => MAY_BE_ARCHIVE.test(name));
  const encodings =
    options.nameEncoding === undefined ? possibleNameEncodings(entries) : [knownEncoding(options.nameEncoding)];
  const guessed = nameEntries(entries, encodings[0]);
  if (guessed.length === 0) throw new ImportError('import-empty', 'The archive holds no files');
  const found = await manifestsOf(guessed, request);
  const tables = [...found.tables.values()].flat();
  const read = [...found.tables.keys(), ...found.refused.map(([file]) => file)];
  const manifestPlaces = new Set(read.map((file) => file && placeOf(file.location)));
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
  const rows = matchRows(tables, index);
  const pictures = await checkArtwork(archive, rows, limits.maxFileBytes);
  joinRepeatedRows(rows);
  if (found.unread.length > 0 && tables.length > 0) doubtAll(rows, found, tables);
  const unlisted = await withUnlistedFiles(rows, files, finder, pictures);
  const complaints = holdUnnamed(rows, unlisted, tables, found.unread, options);
  const refused = found.refused.map(([file, problem]): PlannedItem => ({
    path: file.path,
    file,
    ...(END_OF_BATCH.test(file.path) ? { skipped: 'It ends a batch of DDEX messages' } : { problem }),
  }));
  return {
    manifests: tables.map((table) => table.reading),
    nameEncoding,
    items: [...rows, ...complaints, ...unlisted, ...refused],
    messages: tables.flatMap(({ reading, message }) => (message ? { source: reading.file, message } : [])),
  };
}
