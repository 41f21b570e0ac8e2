import { promisify } from 'node:util';
import { crc32, inflateRaw, inflateRawSync } from 'node:zlib';
import { CarillonError } from '#formats';
import { ImportError } from '../import-error.js';
import type { ByteSource } from './byte-source.js';
import type { EntryLocation } from './zip-directory.js';

const LOCAL_HEADER = 0x04034b50;
const LOCAL_HEADER_BYTES = 30;
/** Below this, inflating takes less time than handing it to another thread. */
const INFLATED_IN_PLACE_BYTES = 1 << 16;
const inflateAside = promisify(inflateRaw);

function damaged(reason: string): ImportError {
  return new ImportError('import-unreadable-entry', `The file is damaged in the archive: ${reason}`);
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

/** The checked bytes of one entry. Only its own range is read, and never more than `maxBytes` are unpacked. */
export async function unpackEntry(source: ByteSource, location: EntryLocation, maxBytes: number): Promise<Buffer> {
  if (location.bytes > maxBytes) {
    throw new CarillonError(
      'limit-file-size',
      `The limit is ${maxBytes} bytes in a file; this one has ${location.bytes}`,
    );
  }
  if (location.packedBytes > 2 * location.bytes + 1024) throw damaged('it is larger packed than unpacked');
  const header = await source.read(location.offset, location.offset + LOCAL_HEADER_BYTES);
  if (header.length < LOCAL_HEADER_BYTES || header.readUInt32LE() !== LOCAL_HEADER)
    throw damaged('its header is missing');
  const start = location.offset + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  const packed = await source.read(start, start + location.packedBytes);
  const bytes = location.method === 0 || packed.length === 0 ? packed : await inflate(packed, location.bytes);
  if (bytes.length !== location.bytes || crc32(bytes) !== location.crc32) throw damaged('its checksum is wrong');
  return bytes;
}
