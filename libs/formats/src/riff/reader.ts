import { ByteReader, enforceLimit, FormatError, type ReadContext, tagAt } from '../core/index.js';
import { CHUNK_HEADER_BYTES, LIST_HEADER_BYTES, type RiffFile, type RiffList, type RiffNode } from './chunks.js';
import type { RIFF_DIAGNOSTICS } from './codes.js';

type Context = ReadContext<keyof typeof RIFF_DIAGNOSTICS>;

/** What a parsed chunk costs in memory. It counts as unpacked, so that millions of empty chunks are refused. */
const BYTES_PER_NODE = 256;

function startsChunk(data: Uint8Array, at: number): boolean {
  if (at + CHUNK_HEADER_BYTES > data.length) return false;
  for (let index = at; index < at + 4; index++) if (data[index] < 0x20 || data[index] > 0x7e) return false;
  return true;
}

function readPadding(reader: ByteReader, id: string, context: Context): Uint8Array | undefined {
  const { data, position } = reader;
  if (reader.remaining > 0 && data[position] === 0) return void reader.skip(1);
  const fitsHere = (at: number): boolean =>
    startsChunk(data, at) && new ByteReader(data.subarray(at + 4)).u32le() <= data.length - at - CHUNK_HEADER_BYTES;
  const isPadded = reader.remaining > 0 && (!fitsHere(position) || fitsHere(position + 1));
  if (!isPadded && reader.remaining > 0) {
    context.diagnostics.report('warning', 'riff-unpadded', reader.offset, `The ${id} chunk lacks its pad byte`);
  }
  return reader.bytes(isPadded ? 1 : 0);
}

function readList(id: RiffList['id'], body: ByteReader, context: Context, depth: number): RiffList {
  const offset = body.offset - CHUNK_HEADER_BYTES;
  enforceLimit(context.limits, 'maxNesting', depth, offset);
  const list: RiffList = { id, type: body.tag(), offset, children: [] };
  while (startsChunk(body.data, body.position)) list.children.push(readNode(body, context, depth));
  if (body.remaining > 0) {
    const message = `${body.remaining} bytes in the ${list.type} list belong to no chunk`;
    context.diagnostics.report('warning', 'riff-stray-bytes', body.offset, message);
    list.stray = body.rest();
  }
  return list;
}

function readNode(reader: ByteReader, context: Context, depth: number): RiffNode {
  const offset = reader.offset;
  context.unpacked.spend(BYTES_PER_NODE, offset);
  const id = reader.tag();
  const stated = reader.u32le();
  const body = reader.slice(Math.min(stated, reader.remaining));
  const holdsChunks = id === 'LIST' && body.remaining >= 4;
  if (body.remaining < stated) {
    const message = `The ${id} chunk states ${stated} bytes, and ${body.remaining} are left`;
    context.diagnostics.repair('warning', holdsChunks ? 'riff-size' : 'riff-truncated', offset, message);
  }
  const node = holdsChunks ? readList(id, body, context, depth + 1) : { id, offset, data: body.data };
  const padding = body.data.length % 2 === 1 ? readPadding(reader, id, context) : undefined;
  return padding ? { ...node, padding } : node;
}

/** Where the chunks really end. Writers that stream leave the RIFF size 0, and some miscount the header. */
function endOfChunks(bytes: Uint8Array, statedEnd: number): number {
  let at = LIST_HEADER_BYTES;
  const limit = statedEnd <= LIST_HEADER_BYTES ? bytes.length : statedEnd;
  while (at < limit && startsChunk(bytes, at)) {
    const size = new ByteReader(bytes.subarray(at + 4)).u32le();
    at += CHUNK_HEADER_BYTES + size;
    if (size % 2 === 1 && at < limit && (bytes[at] === 0 || !startsChunk(bytes, at))) at++;
  }
  return Math.min(bytes.length, Math.max(at, statedEnd));
}

/** Reads the chunk tree as views on `bytes`. Unless a size had to be repaired, `writeRiff` gives the same bytes. */
export function readRiff(bytes: Uint8Array, context: Context): RiffFile {
  const { baseOffset, diagnostics } = context;
  const reader = new ByteReader(bytes, baseOffset);
  if (tagAt(bytes, 0) !== 'RIFF') throw new FormatError('malformed', 'The data is not a RIFF chunk', baseOffset);
  reader.skip(4);
  const stated = reader.u32le();
  const size = endOfChunks(bytes, CHUNK_HEADER_BYTES + stated) - CHUNK_HEADER_BYTES;
  if (size !== stated) {
    diagnostics.repair('warning', 'riff-size', baseOffset, `The RIFF chunk states ${stated} bytes, and has ${size}`);
  }
  const root = readList('RIFF', reader.slice(size), context, 1);
  if (size % 2 === 1) root.padding = reader.bytes(Math.min(1, reader.remaining));
  if (reader.remaining === 0) return { root };
  diagnostics.report('info', 'riff-stray-bytes', reader.offset, `${reader.remaining} bytes follow the RIFF chunk`);
  return { root, trailing: reader.rest() };
}
