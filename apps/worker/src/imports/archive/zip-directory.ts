import yauzl from 'yauzl';
import { ImportError } from '../import-error.js';
import type { ByteSource } from './byte-source.js';

/** Where an entry's bytes are and what they must come to. Plain data, kept with the row that will unpack it. */
export interface EntryLocation {
  offset: number;
  packedBytes: number;
  bytes: number;
  method: number;
  crc32: number;
}

/** An entry of the central directory, before its name is decoded. */
export interface StoredEntry {
  /** Text where the archive marks the name as Unicode, and otherwise its bytes. */
  name: string | Buffer;
  location: EntryLocation;
  /** Why it cannot be unpacked. */
  fault?: string;
}

export interface ArchiveLimits {
  maxEntries: number;
  maxUnpackedBytes: number;
}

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

async function collect(zip: yauzl.ZipFile, { maxEntries, maxUnpackedBytes }: ArchiveLimits): Promise<StoredEntry[]> {
  if (zip.entryCount > maxEntries) {
    throw new ImportError(
      'limit-import-entries',
      `The limit is ${maxEntries} entries; the archive has ${zip.entryCount}`,
    );
  }
  const entries: StoredEntry[] = [];
  let unpacked = 0;
  for await (const entry of zip.eachEntry()) {
    if (entry.fileNameLength > MOST_NAME_BYTES_PER_ENTRY) throw new Error('a file name is longer than 1024 bytes');
    unpacked += entry.uncompressedSize;
    entries.push(describe(entry));
  }
  if (unpacked > maxUnpackedBytes) {
    const message = `The limit is ${maxUnpackedBytes} bytes unpacked; the archive holds ${unpacked}`;
    throw new ImportError('limit-import-unpacked-size', message);
  }
  return entries;
}

/** Lists an archive. The limit on unpacked bytes holds for real ones, because no entry is unpacked past its stated size. */
export async function readZipDirectory(source: ByteSource, limits: ArchiveLimits): Promise<StoredEntry[]> {
  const reader = new SourceReader(source);
  try {
    const options = { decodeStrings: false, validateEntrySizes: false };
    return await collect(await yauzl.fromRandomAccessReaderPromise(reader, source.size, options), limits);
  } catch (error) {
    if (error instanceof ImportError || error === reader.outage) throw error;
    throw new ImportError('import-not-zip', `The upload cannot be read as a ZIP archive: ${(error as Error).message}`);
  }
}
