import { promisify } from 'node:util';
import { constants, crc32, inflateRaw, inflateRawSync } from 'node:zlib';
import { CarillonError } from '#formats';
import { type ByteSource, bufferSource, sliceOf } from './byte-source.js';
import { ArchiveError } from './errors.js';
import { type EntryLocation, placeOf } from './zip-directory.js';

const LOCAL_HEADER = 0x04034b50;
const LOCAL_HEADER_BYTES = 30;
/** Below this, inflating takes less time than handing it to another thread. */
const INFLATED_IN_PLACE_BYTES = 1 << 16;
/** A nested archive that is itself compressed cannot be read by ranges, and is unpacked into memory. */
const MOST_NESTED_BYTES = 256 * 2 ** 20;
const inflateAside = promisify(inflateRaw);

/** The nested archive of each source that was last opened. Entries are read in order, so one is enough. */
const lastOpened = new WeakMap<ByteSource, { place: string; archive: Promise<ByteSource> }>();

function damaged(reason: string): ArchiveError {
  return new ArchiveError('import-unreadable-entry', `The file is damaged in the archive: ${reason}`);
}

async function inflate(packed: Buffer, statedBytes: number): Promise<Buffer> {
  const options = { maxOutputLength: Math.max(statedBytes, 1) };
  try {
    return statedBytes < INFLATED_IN_PLACE_BYTES
      ? inflateRawSync(packed, options)
      : await inflateAside(packed, options);
  } catch (error) {
    const isBomb = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    throw damaged(
      isBomb ? `it unpacks to more than the ${statedBytes} bytes that it states` : (error as Error).message,
    );
  }
}

async function packedBytesOf(source: ByteSource, location: EntryLocation): Promise<ByteSource> {
  if (location.packedBytes > 2 * location.bytes + 1024) throw damaged('it is larger packed than unpacked');
  const archive = location.within ? await openNested(source, location.within) : source;
  const header = await archive.read(location.offset, location.offset + LOCAL_HEADER_BYTES);
  if (header.length < LOCAL_HEADER_BYTES || header.readUInt32LE() !== LOCAL_HEADER)
    throw damaged('its header is missing');
  const start = location.offset + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  return sliceOf(archive, start, location.packedBytes);
}

/** An entry as an archive of its own. */
export async function openNested(source: ByteSource, location: EntryLocation): Promise<ByteSource> {
  if (location.method === 0) return packedBytesOf(source, location);
  const parent = location.within ? await openNested(source, location.within) : source;
  const [place, last] = [placeOf(location), lastOpened.get(parent)];
  if (last?.place === place) return last.archive;
  const archive = unpackEntry(parent, { ...location, within: undefined }, MOST_NESTED_BYTES).then(bufferSource);
  lastOpened.set(parent, { place, archive });
  return archive;
}

/** The first bytes of an entry, unchecked, to tell what it is. There are none where it is damaged. */
export async function headOfEntry(source: ByteSource, location: EntryLocation, bytes: number): Promise<Buffer> {
  try {
    // A block's table of codes comes before its first byte.
    const packed = await (await packedBytesOf(source, location)).read(0, bytes + 512);
    const head = location.method === 0 ? packed : inflateRawSync(packed, { finishFlush: constants.Z_SYNC_FLUSH });
    return head.subarray(0, bytes);
  } catch (error) {
    if (error instanceof CarillonError || /^Z_/.test((error as NodeJS.ErrnoException).code ?? ''))
      return Buffer.alloc(0);
    throw error;
  }
}

/** The checked bytes of one entry. Only its own range is read, and never more than `maxBytes` are unpacked. */
export async function unpackEntry(source: ByteSource, location: EntryLocation, maxBytes: number): Promise<Buffer> {
  if (location.bytes > maxBytes) {
    throw new CarillonError(
      'limit-file-size',
      `The limit is ${maxBytes} bytes in a file; this one has ${location.bytes}`,
    );
  }
  const packed = await (await packedBytesOf(source, location)).read(0, location.packedBytes);
  const bytes = location.method === 0 || packed.length === 0 ? packed : await inflate(packed, location.bytes);
  if (bytes.length !== location.bytes || crc32(bytes) !== location.crc32) throw damaged('its checksum is wrong');
  return bytes;
}
