import yauzl from 'yauzl';
import { ArchiveBudget, type ArchiveLimits } from './budget.js';
import type { ByteSource } from './byte-source.js';
import { ArchiveError } from './errors.js';

/** Where an entry's bytes are and what they must come to. Plain data, kept with the row that will unpack it. */
export interface EntryLocation {
  offset: number;
  packedBytes: number;
  bytes: number;
  method: number;
  crc32: number;
  /** The archive that holds the entry, where that is itself an entry. */
  within?: EntryLocation;
}

/** An entry of the central directory, before its name is decoded. */
export interface StoredEntry {
  /** Text where the archive marks the name as Unicode, and otherwise its bytes. */
  name: string | Buffer;
  location: EntryLocation;
  /** Why it cannot be unpacked. */
  fault?: string;
  /** The nested archive that holds it. */
  parent?: StoredEntry;
}

const DIRECTORY_ENTRY = Buffer.from('PK\x01\x02');
const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
const UNIX_LINK = 0o12;
const MOST_NAME_BYTES_PER_ENTRY = 1024;

class SourceReader extends yauzl.RandomAccessReader {
  /** A failure of the store, which must not be mistaken for a damaged archive. */
  outage: Error | undefined;

  constructor(private readonly source: ByteSource) {
    super();
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead?: number) => void,
  ): void {
    this.source.read(position, position + length).then(
      (bytes) => done(null, bytes.copy(target, offset)),
      (error: Error) => done((this.outage = error)),
    );
  }
}

function faultOf(entry: yauzl.Entry): string | undefined {
  if (entry.isEncrypted()) return 'is encrypted; make the ZIP again without a password';
  if (entry.externalFileAttributes >>> 28 === UNIX_LINK) return 'is a symbolic link, not a file';
  if (entry.compressionMethod === 0 || entry.compressionMethod === 8) return undefined;
  return `is packed by method ${entry.compressionMethod}; make the ZIP again with Deflate`;
}

function describe(entry: yauzl.Entry): StoredEntry {
  const { generalPurposeBitFlag: flags, fileNameRaw: raw, extraFields } = entry;
  const isUnicode = (flags & UTF8_FLAG) !== 0 || extraFields.some((field) => field.id === UNICODE_PATH_FIELD);
  return {
    name: isUnicode ? yauzl.getFileNameLowLevel(flags, raw, extraFields, false) : Buffer.from(raw),
    location: {
      offset: entry.relativeOffsetOfLocalHeader,
      packedBytes: entry.compressedSize,
      bytes: entry.uncompressedSize,
      method: entry.compressionMethod,
      crc32: entry.crc32,
    },
    fault: faultOf(entry),
  };
}

/** macOS writes no ZIP64, and lets the count wrap around. So the directory goes on for as long as entries follow. */
async function unwrapCount(zip: yauzl.ZipFile, source: ByteSource, budget: ArchiveBudget): Promise<void> {
  if (zip.entriesRead < zip.entryCount) return;
  const next = Number(zip.readEntryCursor);
  if (!(await source.read(next, next + DIRECTORY_ENTRY.length)).equals(DIRECTORY_ENTRY)) return;
  budget.spendEntries(1);
  zip.entryCount++;
}

async function collect(zip: yauzl.ZipFile, source: ByteSource, budget: ArchiveBudget): Promise<StoredEntry[]> {
  budget.spendEntries(zip.entryCount);
  await unwrapCount(zip, source, budget);
  const entries: StoredEntry[] = [];
  for await (const entry of zip.eachEntry()) {
    if (entry.fileNameLength > MOST_NAME_BYTES_PER_ENTRY) throw new Error('a file name is longer than 1024 bytes');
    entries.push(describe(entry));
    await unwrapCount(zip, source, budget);
  }
  budget.spendBytes(entries.reduce((sum, { location }) => sum + location.bytes, 0));
  return entries;
}

/** What tells an entry from every other of the same archive, nested ones too. */
export function placeOf({ offset, within }: EntryLocation): string {
  return within ? `${placeOf(within)}/${offset}` : `${offset}`;
}

export function startsAsZip(head: Uint8Array): boolean {
  return ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].includes(String.fromCharCode(...head.subarray(0, 4)));
}

/** Lists an archive. The limit on unpacked bytes holds for real ones, because no entry is unpacked past its stated size. */
export async function readZipDirectory(
  source: ByteSource,
  limits: ArchiveLimits | ArchiveBudget,
): Promise<StoredEntry[]> {
  const reader = new SourceReader(source);
  try {
    const options = { decodeStrings: false, validateEntrySizes: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, source.size, options);
    return await collect(zip, source, limits instanceof ArchiveBudget ? limits : new ArchiveBudget(limits));
  } catch (error) {
    if (error instanceof ArchiveError || error === reader.outage) throw error;
    throw new ArchiveError('import-not-zip', `The file cannot be read as a ZIP archive: ${(error as Error).message}`);
  }
}
