import { ByteReader, ByteWriter, enforceLimit } from '../core/index.js';
import type { GraphicsContext } from './codes.js';
import type { ChunkFields, GraphicsChunk, GraphicsTrack, StoredBitmap } from './document.js';
import { readSequence, writeSequence } from './events.js';
import {
  attempt,
  byte,
  duration,
  type Field,
  parameters,
  remainingBytes,
  repeated,
  sized,
  structure,
  surplusOf,
} from './fields.js';

const CONTAINERS = ['Gtsu', 'Gftd', 'Gimd'];
const OPAQUE_CHUNKS = { Gig: 'image', Gcpd: 'palette', Gln: 'link' } as const;
const CHUNK_HEADER_BYTES = 8;
/** A chunk is far larger in memory than a note, so it counts as many against the limit on events. */
const NOTES_PER_CHUNK = 1000;

const header = structure<NonNullable<GraphicsTrack['header']>>({
  formatType: byte,
  playerType: byte,
  textEncodeType: byte,
  colorType: byte,
  timeBase: byte,
  options: { read: (reader) => reader.bytes(reader.u8()), write: (writer, data) => writer.u8(data.length).bytes(data) },
});

/** SMAF 6.5.2: width and height share three bytes. */
const bitmap: Field<StoredBitmap> = {
  read(reader) {
    const word = reader.u32be();
    return { compression: word >>> 24, width: (word >>> 12) & 0xfff, height: word & 0xfff, data: reader.rest() };
  },
  write: (writer, { compression, width, height, data }) =>
    writer.u32be((compression << 24) | (width << 12) | height).bytes(data),
};

const parameterRecords = repeated(sized(structure({ eventType: byte, parameters })));
const twoBytes: Field<Uint8Array> = { read: (reader) => reader.bytes(2), write: (writer, code) => writer.bytes(code) };

/** SMAF 6.4: a Unicode font's codes have a size, the others' are two bytes. */
function glyphField(id: string): Field<{ code: Uint8Array; bitmap: StoredBitmap }> {
  return structure({ code: id.startsWith('Gu') ? sized(remainingBytes) : twoBytes, bitmap: sized(bitmap) });
}

function readFields(id: string, body: ByteReader, context: GraphicsContext, nested: boolean): ChunkFields {
  if (CONTAINERS.includes(id) && !nested) return { type: 'container', chunks: readChunks(body, context, true) };
  if (id === 'Gdpd') return { type: 'parameters', records: parameterRecords.read(body) };
  if (id.startsWith('Gsq')) return readSequence(body, context);
  if (id.startsWith('Gbm')) return { type: 'bitmap', bitmap: bitmap.read(body) };
  if (/^G[eu]/.test(id)) {
    return { type: 'font', glyphs: Array.from({ length: duration.read(body) }, () => glyphField(id).read(body)) };
  }
  const type = Object.entries(OPAQUE_CHUNKS).find(([start]) => id.startsWith(start))?.[1] ?? 'unknown';
  return { type, bytes: body.rest() };
}

function readChunks(reader: ByteReader, context: GraphicsContext, nested: boolean): GraphicsChunk[] {
  const chunks: GraphicsChunk[] = [];
  while (reader.remaining > 0) {
    const { offset } = reader;
    const found = attempt(reader, () => ({ id: reader.tag(), body: reader.slice(reader.u32be()) }));
    const fields = found && attempt(found.body, () => readFields(found.id, found.body, context, nested));
    if (!fields) context.diagnostics.report('warning', 'graphics-malformed', offset, 'A graphics chunk is cut short');
    if (!found) break;
    const { id, body } = found;
    const size = CHUNK_HEADER_BYTES + body.data.length;
    chunks.push({ id, offset, size, ...(fields ?? { type: 'unknown', bytes: body.rest() }), ...surplusOf(body) });
    enforceLimit(context.limits, 'maxEvents', chunks.length * NOTES_PER_CHUNK, offset);
  }
  return chunks;
}

/** Decodes the body of a `GTR*` chunk, which starts at `offset`. What cannot be decoded is reported and kept. */
export function readGraphicsTrack(body: Uint8Array, offset: number, context: GraphicsContext): GraphicsTrack {
  const reader = new ByteReader(body, offset);
  const fields = attempt(reader, () => header.read(reader));
  if (fields) return { header: fields, chunks: readChunks(reader, context, false), ...surplusOf(reader) };
  context.diagnostics.report('warning', 'graphics-malformed', offset, 'The graphics track has no header');
  return { chunks: [], ...surplusOf(reader) };
}

function writeFields(writer: ByteWriter, chunk: GraphicsChunk): void {
  switch (chunk.type) {
    case 'container':
      return writeChunks(writer, chunk.chunks);
    case 'parameters':
      return parameterRecords.write(writer, chunk.records);
    case 'sequence':
      return writeSequence(writer, chunk);
    case 'bitmap':
      return bitmap.write(writer, chunk.bitmap);
    case 'font':
      duration.write(writer, chunk.glyphs.length);
      return repeated(glyphField(chunk.id)).write(writer, chunk.glyphs);
    default:
      writer.bytes(chunk.bytes);
  }
}

function writeChunks(writer: ByteWriter, chunks: readonly GraphicsChunk[]): void {
  for (const chunk of chunks) {
    const body = new ByteWriter();
    writeFields(body, chunk);
    body.bytes(chunk.surplus ?? []);
    writer.tag(chunk.id).u32be(body.length).bytes(body.finish());
  }
}

/** The body of a `GTR*` chunk. */
export function writeGraphicsTrack(track: GraphicsTrack): Uint8Array {
  const writer = new ByteWriter();
  if (track.header) header.write(writer, track.header);
  writeChunks(writer, track.chunks);
  return writer.bytes(track.surplus ?? []).finish();
}
