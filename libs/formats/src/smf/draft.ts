import { FormatError } from '../core/errors.js';
import { Status } from '../midi/messages.js';
import { playedFirstByte, playedSecondByte } from './data-bytes.js';
import {
  isPacket,
  MAX_QUANTITY,
  META,
  NO_BYTES,
  payloadOf,
  type SmfChunk,
  type SmfDivision,
  type SmfDocument,
  type SmfEvents,
  type SmfTrack,
  Spelling,
} from './document.js';
import { addPayload, allocateEvents, setTick } from './event-table.js';
import { encodeMeta, type MetaEvent, MetaType } from './meta.js';

const MOST_BRIDGES = 1024;

/** A track being written. Events may be added in any order; those of one tick keep theirs. */
export class TrackDraft {
  private readonly ticks: number[] = [];
  /** Status and the two data bytes, in 24 bits. */
  private readonly messages: number[] = [];
  private readonly payloads = new Map<number, Uint8Array>();
  private endTick = 0;
  payloadBytes = 0;

  constructor(readonly id: SmfTrack['id'] = 'MTrk') {}

  /** Rows that it will take, with its End of Track. */
  get payloadCount(): number {
    return this.payloads.size;
  }

  get rowCount(): number {
    return this.ticks.length + 1;
  }

  message(tick: number, status: number, data1: number, data2: number = 0): void {
    this.ticks.push(Math.round(tick));
    this.messages.push((status << 16) | (data1 << 8) | data2);
    this.lastUntil(tick);
  }

  meta(tick: number, event: MetaEvent): void {
    const { metaType, data } = encodeMeta(event);
    this.withPayload(tick, META, metaType, data);
  }

  /** `bytes` are those between F0 and F7. */
  exclusive(tick: number, bytes: Uint8Array): void {
    const packet = new Uint8Array(bytes.length + 1).fill(Status.EndOfExclusive);
    packet.set(bytes);
    this.withPayload(tick, Status.Exclusive, 0, packet);
  }

  /** Adds a row of a document, as it is played. Its End of Track only makes this track last as long. */
  copy(events: SmfEvents, row: number, tick: number = events.tick[row]): void {
    const status = events.status[row];
    if (status === META || isPacket(status)) this.withPayload(tick, status, events.data1[row], payloadOf(events, row));
    else this.message(tick, status, playedFirstByte(status, events.data1[row]), playedSecondByte(events.data2[row]));
  }

  withPayload(tick: number, status: number, metaType: number, data: Uint8Array): void {
    if (status === META && metaType === MetaType.EndOfTrack) return this.lastUntil(tick);
    this.payloads.set(this.ticks.length, data);
    this.payloadBytes += data.length;
    this.message(tick, status, metaType);
  }

  /** End of Track comes no earlier than this. */
  lastUntil(tick: number): void {
    this.endTick = Math.max(this.endTick, Math.round(tick));
  }

  /** Puts empty text events into a track so long that a pause in it might not fit a delta time. */
  bridgePauses(): void {
    if (this.endTick > MAX_QUANTITY * MOST_BRIDGES) {
      throw new FormatError('unwritable', `A track of ${this.endTick} ticks is too long for an SMF`);
    }
    for (let tick = MAX_QUANTITY; tick < this.endTick; tick += MAX_QUANTITY) {
      this.withPayload(tick, META, MetaType.Text, NO_BYTES);
    }
  }

  /** Appends the events in tick order, with running status wherever it is allowed. */
  appendTo(events: SmfEvents): SmfTrack {
    const { ticks } = this;
    const firstRow = events.length;
    const append = (tick: number, message: number, payload?: Uint8Array): void => {
      const row = events.length++;
      const status = message >> 16;
      const isRunning = row > firstRow && status < Status.Exclusive && status === events.status[row - 1];
      setTick(events, row, tick);
      events.status[row] = status;
      events.data1[row] = message >> 8;
      events.data2[row] = message;
      events.spelling[row] = isRunning ? Spelling.RunningStatus : 0;
      if (payload) addPayload(events, row, payload, 0, payload.length);
    };
    const order = ticks.map((_, index) => index).sort((a, b) => ticks[a] - ticks[b]);
    for (const index of order) append(ticks[index], this.messages[index], this.payloads.get(index));
    append(this.endTick, (META << 16) | (MetaType.EndOfTrack << 8));
    return { kind: 'events', id: this.id, offset: 0, size: 0, firstRow, endRow: events.length, padding: NO_BYTES };
  }
}

/** A document of drafted tracks, and of chunks that are kept as they are. It has no offsets until it is read back. */
export function assembleSmf(
  format: number,
  division: SmfDivision,
  parts: readonly (TrackDraft | Exclude<SmfChunk, SmfTrack>)[],
): SmfDocument {
  const drafts = parts.filter((part) => part instanceof TrackDraft);
  const trackCount = drafts.filter(({ id }) => id === 'MTrk').length;
  if (trackCount > 0xffff) throw new FormatError('unwritable', `An SMF cannot hold ${trackCount} tracks`);
  for (const draft of drafts) draft.bridgePauses();
  const events = allocateEvents(
    drafts.reduce((sum, draft) => sum + draft.rowCount, 0),
    drafts.reduce((sum, draft) => sum + draft.payloadCount, 0),
    drafts.reduce((sum, draft) => sum + draft.payloadBytes, 0),
  );
  const chunks = parts.map((part) => (part instanceof TrackDraft ? part.appendTo(events) : part));
  return {
    preamble: NO_BYTES,
    header: { offset: 0, format, trackCount, division, extension: NO_BYTES },
    chunks,
    events,
  };
}
