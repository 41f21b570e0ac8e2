import { ByteReader, createReadContext, FormatError, tagAt } from '../core/index.js';
import { fileChunkReaders } from './chunk-readers.js';
import { CHUNK_HEADER_BYTES, ChunkWalker } from './chunk-walker.js';
import type { SmafContext } from './codes.js';
import { smafCrc } from './coding/crc.js';
import { NO_BYTES, type SmafChunk, type SmafDocument } from './document.js';

export const FILE_ID = 'MMMD';
export const CRC_BYTES = 2;

const hex = (crc: number): string => crc.toString(16).toUpperCase().padStart(4, '0');

export function isSmaf(bytes: Uint8Array): boolean {
  return tagAt(bytes, 0) === FILE_ID;
}

function readCrc(reader: ByteReader, end: number, { diagnostics }: SmafContext): SmafDocument['crc'] {
  const { offset } = reader;
  if (reader.position === end) {
    diagnostics.report('warning', 'smaf-crc-missing', offset, 'The file chunk ends without a CRC');
    return 'missing';
  }
  const computed = smafCrc(reader.data.subarray(0, reader.position));
  const stored = reader.u16be();
  if (stored === computed) return 'correct';
  diagnostics.report(
    'warning',
    'smaf-crc-wrong',
    offset,
    `The CRC is ${hex(stored)}, but the content gives ${hex(computed)}`,
  );
  return { stored };
}

/** Reads a SMAF file into its document. Throws `FormatError` only for bytes that are not SMAF, or past a limit. */
export function readSmaf(bytes: Uint8Array, context: SmafContext = createReadContext()): SmafDocument {
  const { diagnostics, baseOffset } = context;
  if (!isSmaf(bytes)) throw new FormatError('unknown-format', `A SMAF file starts with ${FILE_ID}`, baseOffset);
  const reader = new ByteReader(bytes, baseOffset);
  reader.skip(FILE_ID.length);
  const statedEnd = CHUNK_HEADER_BYTES + reader.u32be();
  const crcAt = Math.min(statedEnd, bytes.length) - CRC_BYTES;
  const walker = new ChunkWalker(context);
  const readers = fileChunkReaders(walker, context);
  const chunks: SmafChunk[] = [];
  // Tracks are read past the stated end too, for the files whose size is too small.
  while (reader.position < crcAt || walker.startsKnownChunk(reader, reader.position, readers)) {
    chunks.push(walker.readNext(reader, readers, crcAt));
  }
  if (chunks.at(0)?.kind !== 'contentsInfo') {
    diagnostics.report(
      'warning',
      'smaf-no-contents-info',
      baseOffset + CHUNK_HEADER_BYTES,
      'The first chunk is not CNTI',
    );
  }
  if (statedEnd > bytes.length || ![0, CRC_BYTES].includes(statedEnd - reader.position)) {
    // With more than its CRC missing, and none in its place, the file has lost chunks.
    const endsInCrc = reader.remaining === CRC_BYTES && chunks.at(-1)?.kind !== 'junk';
    const isCut = statedEnd > bytes.length + CHUNK_HEADER_BYTES && !endsInCrc;
    const message = `The header says that the file has ${statedEnd} bytes; it has ${bytes.length}`;
    diagnostics.repair(isCut ? 'error' : 'warning', 'smaf-file-size', baseOffset + FILE_ID.length, message);
    return { chunks, crc: 'correct', trailing: NO_BYTES };
  }
  const crc = readCrc(reader, statedEnd, context);
  if (reader.remaining > 0) {
    diagnostics.report('info', 'smaf-trailing-bytes', reader.offset, `${reader.remaining} bytes follow the file chunk`);
  }
  return { chunks, crc, trailing: reader.rest() };
}
