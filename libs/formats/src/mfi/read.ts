import { ByteReader, tagAt } from '../core/byte-reader.js';
import { FormatError } from '../core/errors.js';
import { EventBudget } from '../core/limits.js';
import type { MfiContext } from './codes.js';
import {
  FILE_ID,
  FIRST_SIZED_COMMAND,
  HIGHEST_PITCH,
  type MfiChunk,
  MfiCommand,
  mfiCommandOf,
  type MfiDocument,
  type MfiEvent,
  mfiHeaderData,
  type MfiTrack,
  mfiTracks,
  TRACK_ID,
} from './document.js';

const [HEADER_START, CHUNKS_START] = [10, 13];
const FIRST_ONE_BYTE_COMMAND = 0x80;
const BODY_IDS = [TRACK_ID, 'adat'];
/** Far more than any generation has. */
const MOST_TRACKS = 64;

/** "melody..." in a text file is followed by no length that a file could have. */
export function isMfi(bytes: Uint8Array): boolean {
  return tagAt(bytes, 0) === FILE_ID && (bytes[4] ?? 0) < 0x09;
}

/** How many bytes a note and a low command have beyond the usual. */
interface Extras {
  note: number;
  command: number;
}

function extrasOf(header: MfiChunk[]): Extras {
  const stated = (id: string): number | undefined =>
    mfiHeaderData({ header }, id)?.reduce((sum, byte) => (sum * 256 + byte) % 65536, 0);
  return { note: stated('note') ?? 0, command: stated('exst') ?? 1 };
}

function readEvent(reader: ByteReader, extras: Extras): MfiEvent {
  const [offset, delta, status] = [reader.offset, reader.u8(), reader.u8()];
  const pitch = status & 0x3f;
  if (pitch <= HIGHEST_PITCH) {
    return {
      kind: 'note',
      offset,
      delta,
      voice: status >> 6,
      pitch,
      gate: reader.u8(),
      data: reader.bytes(extras.note),
    };
  }
  const command = reader.u8();
  const fixed = command < FIRST_ONE_BYTE_COMMAND ? 1 + extras.command : 1;
  const data = reader.bytes(command >= FIRST_SIZED_COMMAND ? reader.u16be() : fixed);
  return { kind: 'message', offset, delta, status, command, data };
}

class MfiReader {
  private readonly reader: ByteReader;
  private readonly budget: EventBudget;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly context: MfiContext,
  ) {
    this.reader = new ByteReader(bytes);
    this.budget = new EventBudget(context);
  }

  read(): MfiDocument {
    const { reader, bytes } = this;
    const { diagnostics } = this.context;
    reader.skip(4);
    const [statedEnd, headerEnd] = [8 + reader.u32be(), HEADER_START + reader.u16be()];
    const [major, minor, trackCount] = reader.bytes(CHUNKS_START - HEADER_START);
    const header = this.readHeader(headerEnd);
    const body = this.readBody(extrasOf(header), statedEnd);
    const tracks = mfiTracks({ body });
    if (!tracks.some(({ events }) => events.length > 0)) {
      throw new FormatError('truncated', 'The MFi file ends before its first event', reader.offset);
    }
    const counts = `The header announces ${trackCount} tracks, and the file has ${tracks.length}`;
    if (tracks.length < trackCount) diagnostics.report('error', 'mfi-truncated', reader.offset, counts);
    else if (tracks.length > trackCount) diagnostics.report('warning', 'mfi-track-count', CHUNKS_START - 1, counts);
    if (reader.offset !== statedEnd)
      diagnostics.repair('warning', 'mfi-length', 4, `The file states ${statedEnd} bytes, and has ${reader.offset}`);
    return { type: [major, minor], trackCount, header, body, trailing: reader.rest(), size: bytes.length };
  }

  private nextId(): string {
    return tagAt(this.bytes, this.reader.offset);
  }

  /** The chunks lead to the body even where the stated length does not. */
  private readHeader(statedEnd: number): MfiChunk[] {
    const { reader } = this;
    const isTrusted = BODY_IDS.includes(tagAt(this.bytes, statedEnd));
    const chunks: MfiChunk[] = [];
    while (!BODY_IDS.includes(this.nextId()) && reader.offset !== statedEnd) {
      const { offset } = reader;
      const [id, length] = [reader.tag(), reader.u16be()];
      if (isTrusted && offset < statedEnd && reader.offset + length > statedEnd) {
        this.context.diagnostics.repair(
          'warning',
          'mfi-length',
          offset,
          'A chunk runs past the header, and is ignored',
        );
        reader.position = statedEnd;
        break;
      }
      this.budget.spend(1, offset);
      chunks.push({ id, offset, data: reader.bytes(length) });
    }
    if (reader.offset !== statedEnd)
      this.context.diagnostics.repair('warning', 'mfi-length', 8, 'The header states a wrong length');
    return chunks;
  }

  private readBody(extras: Extras, statedEnd: number): MfiDocument['body'] {
    const { reader } = this;
    const body: MfiDocument['body'] = [];
    let tracks = 0;
    while (reader.remaining >= 8 && (reader.offset < statedEnd || this.nextId() === TRACK_ID)) {
      const [offset, id, length] = [reader.offset, reader.tag(), reader.u32be()];
      const data = reader.slice(Math.min(length, reader.remaining));
      const isShort = data.remaining < length;
      this.budget.spend(1, offset);
      if (id === TRACK_ID && ++tracks > MOST_TRACKS)
        throw new FormatError('malformed', `There are over ${MOST_TRACKS} tracks`, offset);
      const chunk = id === TRACK_ID ? this.readTrack(offset, data, extras) : { id, offset, data: data.rest() };
      body.push(chunk);
      if (!isShort) continue;
      const isComplete = 'events' in chunk && chunk.events.slice(-1).some(endsTrack);
      if (isComplete) this.context.diagnostics.repair('warning', 'mfi-length', offset, 'A track states a wrong length');
      else this.context.diagnostics.repair('error', 'mfi-truncated', offset, 'The file ends in the middle of a chunk');
    }
    return body;
  }

  private readTrack(offset: number, data: ByteReader, extras: Extras): MfiTrack {
    const { diagnostics } = this.context;
    const events: MfiEvent[] = [];
    let at = data.offset;
    try {
      for (; data.remaining > 0; at = data.offset) {
        this.budget.spend(1, at);
        events.push(readEvent(data, extras));
      }
    } catch (error) {
      if (!(error instanceof FormatError) || error.code !== 'truncated') throw error;
      diagnostics.repair(
        events.slice(-1).some(endsTrack) ? 'warning' : 'error',
        'mfi-truncated',
        at,
        'A track ends in the middle of an event',
      );
    }
    if (!events.some(endsTrack))
      diagnostics.report('warning', 'mfi-no-end-of-track', at, 'The track has no End of Track');
    return { id: TRACK_ID, offset, size: 8 + data.data.length, events };
  }
}

export function endsTrack(event: MfiEvent): boolean {
  return mfiCommandOf(event) === MfiCommand.EndOfTrack;
}

export function readMfi(bytes: Uint8Array, context: MfiContext): MfiDocument {
  return new MfiReader(bytes, context).read();
}
