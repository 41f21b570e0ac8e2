import { ByteReader, ByteWriter, type FileBytes, tagAt } from '../core/index.js';

export const PageFlag = { continued: 1, first: 2, last: 4 } as const;

const HEADER_BYTES = 27;
const CHECKSUM_OFFSET = 22;
const SEARCH_BYTES = 4096;

/** A page of RFC 3533. */
export interface OggPage {
  flags: number;
  /** The position of the last sample that it completes; -1 if it completes none. */
  granule: number;
  serial: number;
  sequence: number;
  /** The sizes of its segments. One of under 255 bytes ends a packet. */
  lacing: readonly number[];
}

export interface StoredOggPage extends OggPage {
  offset: number;
  bodyOffset: number;
  end: number;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
});

/** The checksum's own field counts as zeros. */
function checksum(page: Uint8Array): number {
  let crc = 0;
  for (let at = 0; at < page.length; at++) {
    const byte = at >= CHECKSUM_OFFSET && at < CHECKSUM_OFFSET + 4 ? 0 : page[at];
    crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ byte];
  }
  return crc;
}

export function writeOggPage({ flags, granule, serial, sequence, lacing }: OggPage, body: Uint8Array): Uint8Array {
  const writer = new ByteWriter(HEADER_BYTES + lacing.length + body.length).tag('OggS').u8(0).u8(flags);
  writer.u32le(granule % 2 ** 32).u32le(Math.floor(granule / 2 ** 32));
  const page = writer.u32le(serial).u32le(sequence).u32le(0).u8(lacing.length).bytes(lacing).bytes(body).finish();
  new DataView(page.buffer).setInt32(CHECKSUM_OFFSET, checksum(page), true);
  return page;
}

function pageAt(file: FileBytes, offset: number): StoredOggPage | undefined {
  const header = file.peek(offset, HEADER_BYTES + 255);
  if (tagAt(header, 0, 5) !== 'OggS\0' || header.length < HEADER_BYTES) return undefined;
  const reader = new ByteReader(header.subarray(5));
  const [flags, granule] = [reader.u8(), reader.u32le() + reader.i32le() * 2 ** 32];
  const [serial, sequence, stated, segments] = [reader.u32le(), reader.u32le(), reader.i32le(), reader.u8()];
  const lacing = Array.from(header.subarray(HEADER_BYTES, HEADER_BYTES + segments));
  const bodyOffset = offset + HEADER_BYTES + segments;
  const end = lacing.reduce((sum, size) => sum + size, bodyOffset);
  if (end > file.length || checksum(file.peek(offset, end - offset)) !== stated) return undefined;
  return { flags, granule, serial, sequence, lacing, offset, bodyOffset, end };
}

/** The pages that are whole and pass their checksum. */
export function* oggPagesOf(file: FileBytes): Generator<StoredOggPage> {
  // False headers could otherwise have every byte summed thousands of times.
  for (let offset = 0, misses = 0; offset < file.length && misses < SEARCH_BYTES;) {
    const page = pageAt(file, offset);
    if (page) {
      yield page;
      offset = page.end;
      continue;
    }
    if (file.tag(offset) === 'OggS') misses++;
    const next = file.peek(offset + 1, SEARCH_BYTES).indexOf(0x4f);
    offset += 1 + (next < 0 ? SEARCH_BYTES : next);
  }
}
