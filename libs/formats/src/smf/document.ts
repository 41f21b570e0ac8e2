import { Status } from '../midi/messages.js';

/** The status byte of a meta event. */
export const META = 0xff;
/** The largest delta time or length: four bytes of seven bits. */
export const MAX_QUANTITY = 0x0fffffff;

/**
 * Every event of a file, track after track, as columns. A row is a channel message, an exclusive packet (status F0 or
 * F7), a meta event (status FF, with its type in `data1`) or a system message that has strayed into a track.
 */
export interface SmfEvents {
  length: number;
  /** From the start of its track. */
  readonly tick: Float64Array;
  readonly status: Uint8Array;
  readonly data1: Uint8Array;
  readonly data2: Uint8Array;
  /** How the event was spelled: see `Spelling`. 0 is with its status byte and the shortest quantities. */
  readonly spelling: Uint8Array;
  /** Where its delta time stands in the file. */
  readonly offset: Uint32Array;
  /** Where its data ends in `payloads`. It starts where that of the row before ends. */
  readonly payloadEnd: Uint32Array;
  /** The data of all meta events and exclusive packets. */
  readonly payloads: Uint8Array;
}

/** The bits of `SmfEvents.spelling`. The two sizes are in bytes, and 0 unless the quantity is longer than it need be. */
export const Spelling = { RunningStatus: 1, DeltaSizeShift: 1, LengthSizeShift: 4, SizeMask: 7 } as const;

/** A chunk of events: a track, or one of XF's information and karaoke chunks. */
export interface SmfTrack {
  kind: 'events';
  id: 'MTrk' | 'XFIH' | 'XFKM';
  offset: number;
  size: number;
  /** Its rows in the document's events; `endRow` is one past the last. */
  firstRow: number;
  endRow: number;
  /** What follows End of Track inside the chunk. */
  padding: Uint8Array;
}

export type SmfChunk =
  | SmfTrack
  | { kind: 'alien'; id: string; offset: number; data: Uint8Array }
  | { kind: 'junk'; offset: number; data: Uint8Array };

/** 29 frames a second means 30 drop-frame. */
export type SmfDivision = { ticksPerQuarter: number } | { framesPerSecond: number; ticksPerFrame: number };

export interface SmfHeader {
  offset: number;
  format: number;
  /** As stated, which is not always how many there are. */
  trackCount: number;
  division: SmfDivision;
  /** What a header longer than six bytes goes on with. */
  extension: Uint8Array;
}

/** A Standard MIDI File, complete. */
export interface SmfDocument {
  /** What precedes the header chunk, such as a MacBinary header. */
  preamble: Uint8Array;
  header: SmfHeader;
  chunks: SmfChunk[];
  events: SmfEvents;
  /** The encoding that the reader was told for text that declares none. */
  encoding?: string;
}

export const NO_BYTES = new Uint8Array(0);

/** An empty table with room for `capacity` rows. The columns share one buffer, which is much quicker to allocate. */
export function allocateEvents(capacity: number, payloadBytes: number): SmfEvents {
  const buffer = new ArrayBuffer(capacity * 20 + payloadBytes);
  return {
    length: 0,
    tick: new Float64Array(buffer, 0, capacity),
    offset: new Uint32Array(buffer, capacity * 8, capacity),
    payloadEnd: new Uint32Array(buffer, capacity * 12, capacity),
    status: new Uint8Array(buffer, capacity * 16, capacity),
    data1: new Uint8Array(buffer, capacity * 17, capacity),
    data2: new Uint8Array(buffer, capacity * 18, capacity),
    spelling: new Uint8Array(buffer, capacity * 19, capacity),
    payloads: new Uint8Array(buffer, capacity * 20, payloadBytes),
  };
}

export function payloadStartOf(events: SmfEvents, row: number): number {
  return row === 0 ? 0 : events.payloadEnd[row - 1];
}

/** The data of a meta event or an exclusive packet. */
export function payloadOf(events: SmfEvents, row: number): Uint8Array {
  return events.payloads.subarray(payloadStartOf(events, row), events.payloadEnd[row]);
}

export function isPacket(status: number): boolean {
  return status === Status.Exclusive || status === Status.EndOfExclusive;
}

export function isMeta(events: SmfEvents, row: number, type: number): boolean {
  return events.status[row] === META && events.data1[row] === type;
}

export function isNoteOn(events: SmfEvents, row: number): boolean {
  return (events.status[row] & 0xf0) === Status.NoteOn && events.data2[row] > 0;
}

export function chunksWithId(document: Pick<SmfDocument, 'chunks'>, id: SmfTrack['id']): SmfTrack[] {
  return document.chunks.filter((chunk): chunk is SmfTrack => chunk.kind === 'events' && chunk.id === id);
}

/** The `MTrk` chunks. */
export function smfTracks(document: SmfDocument): SmfTrack[] {
  return chunksWithId(document, 'MTrk');
}

/** Note-ons with a velocity above 0. */
export function countNotes(document: SmfDocument): number {
  let count = 0;
  for (const { firstRow, endRow } of smfTracks(document)) {
    for (let row = firstRow; row < endRow; row++) if (isNoteOn(document.events, row)) count++;
  }
  return count;
}
