import { Status } from '../midi/messages.js';
import type { SmfEvents } from './event-table.js';

export { payloadOf, type SmfEvents } from './event-table.js';

/** The status byte of a meta event. */
export const META = 0xff;
/** The largest delta time or length: four bytes of seven bits. */
export const MAX_QUANTITY = 0x0fffffff;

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

/** A track, or anything else that follows an SMF's header. */
export type SmfChunk =
  | SmfTrack
  | { kind: 'alien'; id: string; offset: number; data: Uint8Array }
  | { kind: 'junk'; offset: number; data: Uint8Array };

/** 29 frames a second means 30 drop-frame. */
export type SmfDivision = { ticksPerQuarter: number } | { framesPerSecond: number; ticksPerFrame: number };

/** The `MThd` chunk, as stored. */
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
