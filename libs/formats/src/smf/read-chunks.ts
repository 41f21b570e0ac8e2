import { tagAt } from '../core/byte-reader.js';
import { FormatError } from '../core/errors.js';
import type { SmfContext } from './codes.js';
import { META, NO_BYTES, type SmfChunk, type SmfEvents, type SmfTrack } from './document.js';
import { MetaType } from './meta.js';
import { EventScanner, type ScanOutcome } from './scan-events.js';

export const CHUNK_HEADER_BYTES = 8;
export const SMF_HEADER = 'MThd\0\0\0\x06';
/** Twice the tracks that a header can announce. */
const MAX_CHUNKS = 2 ** 17;
const EVENT_CHUNK_IDS: readonly string[] = ['MTrk', 'XFIH', 'XFKM'];
const [LETTER_M, LETTER_X] = [0x4d, 0x58];

export function chunkLengthAt(bytes: Uint8Array, at: number): number {
  return bytes[at + 4] * 2 ** 24 + ((bytes[at + 5] << 16) | (bytes[at + 6] << 8) | bytes[at + 7]);
}

/** Finds the chunks that follow a header, whatever lies between them and whatever lengths they state. */
class ChunkReader {
  readonly chunks: SmfChunk[] = [];
  readonly scanner: EventScanner;
  truncated = false;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly context: SmfContext,
  ) {
    this.scanner = new EventScanner(bytes, context);
  }

  /** Reads what starts at `at`, and gives the position after it. */
  readAt(at: number): number {
    const id = tagAt(this.bytes, at);
    // A second header starts another song, which no player goes on to.
    if (id === 'MThd') return this.keepJunk(at, this.bytes.length, 'start another song, which is not read');
    if (this.isEventChunkAt(at)) return this.readEvents(at, id as SmfTrack['id']);
    if (!this.isAlienChunkAt(at)) return this.keepJunk(at, this.nextEventChunk(at + 1));
    const end = this.statedEnd(at);
    const offset = this.context.baseOffset + at;
    this.context.diagnostics.report('info', 'smf-alien-chunk', offset, `Chunk "${id}" is of an unknown type`);
    this.chunks.push({ kind: 'alien', id, offset, data: this.bytes.subarray(at + CHUNK_HEADER_BYTES, end) });
    return end;
  }

  private statedEnd(at: number): number {
    return at + CHUNK_HEADER_BYTES + chunkLengthAt(this.bytes, at);
  }

  private isEventChunkAt(at: number): boolean {
    const first = this.bytes[at];
    if ((first !== LETTER_M && first !== LETTER_X) || at + CHUNK_HEADER_BYTES > this.bytes.length) return false;
    return EVENT_CHUNK_IDS.includes(tagAt(this.bytes, at));
  }

  private isHeaderAt(at: number): boolean {
    return this.bytes[at] === LETTER_M && tagAt(this.bytes, at, CHUNK_HEADER_BYTES) === SMF_HEADER;
  }

  private looksLikeChunkAt(at: number): boolean {
    return /^[ -~]{4}$/.test(tagAt(this.bytes, at)) && this.statedEnd(at) <= this.bytes.length;
  }

  private isBoundary(at: number): boolean {
    return at === this.bytes.length || this.isEventChunkAt(at) || this.looksLikeChunkAt(at);
  }

  /** Junk can look like a chunk by chance, and must not swallow a track. */
  private isAlienChunkAt(at: number): boolean {
    if (!this.looksLikeChunkAt(at)) return false;
    const end = this.statedEnd(at);
    return this.isBoundary(end) || this.nextEventChunk(at + 1, end) === end;
  }

  private nextEventChunk(from: number, limit: number = this.bytes.length): number {
    let at = from;
    while (at < limit && !this.isEventChunkAt(at) && !this.isHeaderAt(at)) at++;
    return Math.min(at, limit);
  }

  private keepJunk(at: number, end: number, what = 'belong to no chunk of the song'): number {
    const offset = this.context.baseOffset + at;
    this.context.diagnostics.report('warning', 'smf-junk', offset, `${end - at} bytes ${what}`);
    this.chunks.push({ kind: 'junk', offset, data: this.bytes.subarray(at, end) });
    return end;
  }

  private endsTrackAt(end: number): boolean {
    const { bytes } = this;
    return bytes[end - 3] === META && bytes[end - 2] === MetaType.EndOfTrack && bytes[end - 1] === 0;
  }

  /** How far the events can reach: the stated end, unless the next chunk shows it to be wrong. */
  private limitOf(start: number, statedEnd: number): number {
    if (statedEnd <= this.bytes.length && (this.endsTrackAt(statedEnd) || this.isBoundary(statedEnd))) return statedEnd;
    const next = this.nextEventChunk(start);
    return statedEnd > next || this.endsTrackAt(next) ? next : statedEnd;
  }

  private readEvents(at: number, id: SmfTrack['id']): number {
    const { scanner, bytes } = this;
    const [start, statedEnd, firstRow] = [at + CHUNK_HEADER_BYTES, this.statedEnd(at), scanner.events.length];
    const limit = this.limitOf(start, statedEnd);
    const outcome = scanner.scan(start, limit);
    const end = outcome === 'endOfTrack' ? this.closeEnded(at, limit) : this.closeUnended(at, id, limit, outcome);
    const hasPadding = outcome === 'endOfTrack' && end > scanner.position;
    const padding = hasPadding ? bytes.subarray(scanner.position, end) : NO_BYTES;
    const offset = this.context.baseOffset + at;
    this.chunks.push({ kind: 'events', id, offset, size: end - at, firstRow, endRow: scanner.events.length, padding });
    return end;
  }

  private closeEnded(at: number, limit: number): number {
    const [{ position }, statedEnd] = [this.scanner, this.statedEnd(at)];
    if (position === statedEnd) return position;
    if (position > statedEnd || statedEnd > limit || this.isEventChunkAt(position)) {
      this.repairLength(at, position);
      return position;
    }
    const { diagnostics, baseOffset } = this.context;
    const message = `${statedEnd - position} bytes follow End of Track`;
    diagnostics.report('warning', 'smf-after-end-of-track', baseOffset + position, message);
    return statedEnd;
  }

  private closeUnended(at: number, id: SmfTrack['id'], limit: number, outcome: ScanOutcome): number {
    const { diagnostics, baseOffset } = this.context;
    const [{ position }, statedEnd] = [this.scanner, this.statedEnd(at)];
    const offset = baseOffset + position;
    const isCut = statedEnd > limit && limit === this.bytes.length;
    if (outcome === 'exhausted' && !isCut) {
      if (statedEnd !== limit) this.repairLength(at, limit);
      if (id === 'MTrk') diagnostics.report('warning', 'smf-no-end-of-track', offset, 'A track has no End of Track');
      return limit;
    }
    const severity = id === 'MTrk' ? 'error' : 'warning';
    const endsInEndOfTrack = this.bytes[limit - 2] === META && this.bytes[limit - 1] === MetaType.EndOfTrack;
    if (endsInEndOfTrack && limit - position <= 6) {
      diagnostics.repair('warning', 'smf-no-end-of-track', offset, 'End of Track lacks its last byte');
    } else if (isCut) {
      this.truncated = true;
      diagnostics.repair(severity, 'smf-truncated', offset, `The file ends ${statedEnd - limit} bytes short in ${id}`);
    } else {
      diagnostics.repair(
        severity,
        'smf-damaged-track',
        offset,
        `The last ${limit - position} bytes of ${id} are no event`,
      );
    }
    this.scanner.appendEndOfTrack();
    return limit;
  }

  private repairLength(at: number, end: number): void {
    const message = `A chunk states ${chunkLengthAt(this.bytes, at)} bytes and holds ${end - at - CHUNK_HEADER_BYTES}`;
    this.context.diagnostics.repair('warning', 'smf-track-length', this.context.baseOffset + at + 4, message);
  }
}

/** Everything from `start` to the end. `truncated` says that the bytes end inside a chunk of events. */
export function readChunks(
  bytes: Uint8Array,
  start: number,
  context: SmfContext,
): { chunks: SmfChunk[]; events: SmfEvents; truncated: boolean } {
  const reader = new ChunkReader(bytes, context);
  for (let at = start; at < bytes.length; at = reader.readAt(at)) {
    if (reader.chunks.length < MAX_CHUNKS) continue;
    throw new FormatError('malformed', `The file has over ${MAX_CHUNKS} chunks`, context.baseOffset + at);
  }
  return { chunks: reader.chunks, events: reader.scanner.finish(), truncated: reader.truncated };
}
