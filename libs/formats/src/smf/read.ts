import { ByteReader, tagAt } from '../core/byte-reader.js';
import { FormatError } from '../core/errors.js';
import { createReadContext } from '../core/format.js';
import type { SmfContext } from './codes.js';
import { countNotes, NO_BYTES, type SmfDivision, type SmfDocument, type SmfHeader, smfTracks } from './document.js';
import { macBinaryHeaderOf } from './macbinary.js';
import { enforceEscapeLimit } from './packets.js';
import { CHUNK_HEADER_BYTES, chunkLengthAt, readChunks } from './read-chunks.js';

const HEADER_FIELD_BYTES = 6;
const LONGEST_PREAMBLE = 2 ** 16;
/** Archives and other formats that may hold an SMF uncompressed, and are not one. */
const CONTAINERS = /^(PK[\x03-\x08]|Rar!|7z\xbc|IREZ|.{257}ustar|.{2}-lh.-)/s; // eslint-disable-line no-control-regex

/** Where the header chunk starts, or -1. GM Lite 5.1.1 has a player skip whatever comes before it. */
export function findSmfHeader(bytes: Uint8Array): number {
  if (tagAt(bytes, 0) === 'MThd') return 0;
  if (CONTAINERS.test(tagAt(bytes, 0, 262))) return -1;
  const head = bytes.subarray(0, LONGEST_PREAMBLE);
  for (let at = head.indexOf(0x4d); at >= 0; at = head.indexOf(0x4d, at + 1)) {
    if (tagAt(bytes, at) === 'MThd' && chunkLengthAt(bytes, at) === HEADER_FIELD_BYTES) return at;
  }
  return -1;
}

function divisionOf(word: number): SmfDivision {
  return word < 0x8000 ? { ticksPerQuarter: word } : { framesPerSecond: 256 - (word >> 8), ticksPerFrame: word & 0xff };
}

function readHeader(bytes: Uint8Array, at: number, context: SmfContext): SmfHeader {
  const offset = context.baseOffset + at;
  const reader = new ByteReader(bytes.subarray(at), offset);
  reader.skip(4);
  const length = reader.u32be();
  const [format, trackCount, division] = [reader.u16be(), reader.u16be(), divisionOf(reader.u16be())];
  if (format > 2) context.diagnostics.report('warning', 'smf-unknown-format', offset + 8, `The format is ${format}`);
  const header = { offset, format, trackCount, division, extension: NO_BYTES };
  if (length === HEADER_FIELD_BYTES) return header;
  const extra = length - HEADER_FIELD_BYTES;
  if (extra > 0 && extra <= reader.remaining && tagAt(reader.data, reader.position) !== 'MTrk') {
    return { ...header, extension: reader.bytes(extra) };
  }
  context.diagnostics.repair('warning', 'smf-header-length', offset + 4, `The header states ${length} bytes, not 6`);
  return header;
}

function reportPreamble(preamble: Uint8Array, { diagnostics, baseOffset }: SmfContext): void {
  if (preamble.length === 0) return;
  if (macBinaryHeaderOf(preamble)) diagnostics.report('info', 'smf-macbinary', baseOffset, 'The file is MacBinary');
  else diagnostics.report('warning', 'smf-junk', baseOffset, `${preamble.length} bytes come before the header`);
}

function checkTrackCount(document: SmfDocument, end: number, truncated: boolean, { diagnostics }: SmfContext): void {
  const { trackCount, format, offset } = document.header;
  const found = smfTracks(document).length;
  const isCut = truncated || found < trackCount;
  if (found === 0) throw new FormatError('truncated', 'The file ends before its first track', end);
  if (isCut && countNotes(document) === 0)
    throw new FormatError('truncated', 'The file ends before its first note', end);
  const message = `The header announces ${trackCount} tracks in format ${format}, and the file has ${found}`;
  if (found < trackCount) diagnostics.report('error', 'smf-tracks-missing', end, message);
  else if (found > trackCount || (format === 0 && found > 1)) {
    diagnostics.report('warning', 'smf-track-count', offset + 10, message);
  }
}

/** Reads a Standard MIDI File, rescuing what a player would play. */
export function readSmf(bytes: Uint8Array, context: SmfContext = createReadContext()): SmfDocument {
  const at = findSmfHeader(bytes);
  if (at < 0) throw new FormatError('malformed', 'There is no MThd chunk', context.baseOffset);
  const preamble = at === 0 ? NO_BYTES : bytes.subarray(0, at);
  reportPreamble(preamble, context);
  const header = readHeader(bytes, at, context);
  const start = at + CHUNK_HEADER_BYTES + HEADER_FIELD_BYTES + header.extension.length;
  const { chunks, events, truncated } = readChunks(bytes, start, context);
  const document = { preamble, header, chunks, events, encoding: context.encoding };
  checkTrackCount(document, context.baseOffset + bytes.length, truncated, context);
  enforceEscapeLimit(document, context.limits);
  return document;
}

/** How many bytes the SMF at the start of `bytes` takes, for containers that do not say. */
export function smfLength(bytes: Uint8Array): number {
  let tracksLeft = (bytes[10] << 8) | bytes[11];
  let at = 0;
  while (at + CHUNK_HEADER_BYTES <= bytes.length) {
    const id = tagAt(bytes, at);
    if (at > 0 && tracksLeft === 0 && id !== 'XFIH' && id !== 'XFKM') break;
    if (id === 'MTrk') tracksLeft--;
    at += CHUNK_HEADER_BYTES + chunkLengthAt(bytes, at);
  }
  return Math.min(at, bytes.length);
}
