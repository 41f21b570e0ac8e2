import { ByteReader, enforceLimit, FormatError, type Severity, tagAt } from '../core/index.js';
import type { SmafContext } from './codes.js';
import { type SmafChunk, smafChunkName } from './document.js';

export const CHUNK_HEADER_BYTES = 8;
/** A chunk costs about as much memory as this many events, and counts as that many against their limit. */
const EVENTS_A_CHUNK = 16;
const UNSET_SIZE = 0xffffffff;

/** A chunk without what its header says. */
export type ChunkBody = SmafChunk extends infer Chunk ? (Chunk extends SmafChunk ? Omit<Chunk, 'id'> : never) : never;

/** How to read the chunks of one container, by id or by the three letters of a numbered id. */
export type ChunkReaders = Readonly<Partial<Record<string, (body: ByteReader) => ChunkBody>>>;

/** Chunks whose loss is a loss of music. */
const MUSICAL = /^(MTR|ATR|MMMG|Mtsq|Atsq|SEQU|Mtsp|Mwa|Awa)/;

function readerFor(readers: ChunkReaders, id: string): ChunkReaders[string] {
  const key = [id, id.slice(0, 3)].find((candidate) => Object.hasOwn(readers, candidate));
  return key === undefined ? undefined : readers[key];
}

/** Splits containers into chunks, rescuing those that are cut short or lie behind junk. */
export class ChunkWalker {
  private count = 0;

  constructor(private readonly context: SmafContext) {}

  /** Every chunk up to the end of `reader`. */
  readAll(reader: ByteReader, readers: ChunkReaders): SmafChunk[] {
    const chunks: SmafChunk[] = [];
    while (reader.remaining > 0) chunks.push(this.readNext(reader, readers));
    return chunks;
  }

  /** The next chunk, or the junk before it. Junk ends at `junkEnd` at the latest. */
  readNext(reader: ByteReader, readers: ChunkReaders, junkEnd: number = reader.data.length): SmafChunk {
    const { offset } = reader;
    enforceLimit(this.context.limits, 'maxEvents', ++this.count * EVENTS_A_CHUNK, offset);
    const chunk = this.startsChunk(reader, readers)
      ? this.readChunk(reader, readers)
      : this.readJunk(reader, readers, junkEnd);
    return { ...chunk, offset, size: reader.offset - offset };
  }

  startsKnownChunk({ data }: ByteReader, at: number, readers: ChunkReaders): boolean {
    const startsWithCapital = data[at] >= 0x41 && data[at] <= 0x5a;
    return (
      startsWithCapital && at + CHUNK_HEADER_BYTES <= data.length && readerFor(readers, tagAt(data, at)) !== undefined
    );
  }

  /** An id that is not known must look like one, and its size must fit. */
  private startsChunk(reader: ByteReader, readers: ChunkReaders): boolean {
    if (reader.remaining < CHUNK_HEADER_BYTES) return false;
    if (this.startsKnownChunk(reader, reader.position, readers)) return true;
    const header = new ByteReader(reader.data.subarray(reader.position));
    return /^[!-~][ -~]{2}/.test(header.tag()) && header.u32be() <= header.remaining;
  }

  private readJunk(reader: ByteReader, readers: ChunkReaders, limit: number): SmafChunk {
    const { offset } = reader;
    let end = reader.position + 1;
    while (end < limit && !this.startsKnownChunk(reader, end, readers)) end++;
    const bytes = reader.bytes(end - reader.position);
    this.context.diagnostics.report('warning', 'smaf-junk', offset, `${bytes.length} bytes are not part of any chunk`);
    return { kind: 'junk', id: '', bytes };
  }

  private readChunk(reader: ByteReader, readers: ChunkReaders): SmafChunk {
    const { diagnostics } = this.context;
    const { offset } = reader;
    const id = reader.tag();
    const name = smafChunkName({ id });
    const stated = reader.u32be();
    // A writer that cannot seek, as FFmpeg's into a pipe, leaves the sizes of its last track and wave unset.
    const isUnset = stated === 0 ? id.startsWith('ATR') && reader.data[reader.position] === 0 : stated === UNSET_SIZE;
    if (isUnset)
      diagnostics.repair('warning', 'smaf-size-unset', offset, `${name} states no size, and is read to the end`);
    const size = isUnset ? reader.remaining : stated;
    const severity: Severity = MUSICAL.test(id) ? 'error' : 'warning';
    if (size > reader.remaining) {
      const message = `${name} claims ${size} bytes, but only ${reader.remaining} are there`;
      diagnostics.repair(severity, 'smaf-chunk-truncated', offset, message);
    }
    const body = reader.slice(Math.min(size, reader.remaining));
    try {
      const read = readerFor(readers, id);
      if (read) return { ...read(body), id };
    } catch (error) {
      if (!(error instanceof FormatError) || error.code.startsWith('limit')) throw error;
      diagnostics.report(severity, 'smaf-chunk-unreadable', offset, `${name} cannot be read. ${error.message}`);
    }
    return { kind: 'opaque', id, body: body.data };
  }
}
