import { ByteWriter } from '../core/byte-writer.js';
import { FormatError } from '../core/errors.js';
import { dataLengthOf } from '../midi/messages.js';
import {
  isPacket,
  META,
  payloadOf,
  type SmfDivision,
  type SmfDocument,
  type SmfEvents,
  type SmfTrack,
  Spelling,
} from './document.js';

function divisionWord(division: SmfDivision): number {
  if ('framesPerSecond' in division) return ((256 - division.framesPerSecond) << 8) | division.ticksPerFrame;
  if (Number.isInteger(division.ticksPerQuarter) && division.ticksPerQuarter < 0x8000) return division.ticksPerQuarter;
  throw new FormatError('unwritable', `An SMF cannot have ${division.ticksPerQuarter} ticks a quarter note`);
}

function trackData(events: SmfEvents, { firstRow, endRow, padding }: SmfTrack): Uint8Array {
  const writer = new ByteWriter((endRow - firstRow) * 4 + 16);
  let runningStatus = 0;
  for (let row = firstRow; row < endRow; row++) {
    const status = events.status[row];
    const spelling = events.spelling[row];
    const delta = events.tick[row] - (row === firstRow ? 0 : events.tick[row - 1]);
    writer.vlq(delta, (spelling >> Spelling.DeltaSizeShift) & Spelling.SizeMask);
    if (!(spelling & Spelling.RunningStatus) || status !== runningStatus) writer.u8(status);
    if (status < 0xf0) runningStatus = status;
    if (status === META || isPacket(status)) {
      const payload = payloadOf(events, row);
      if (status === META) writer.u8(events.data1[row]);
      writer.vlq(payload.length, (spelling >> Spelling.LengthSizeShift) & Spelling.SizeMask).bytes(payload);
      continue;
    }
    const length = dataLengthOf(status);
    if (length > 0) writer.u8(events.data1[row]);
    if (length > 1) writer.u8(events.data2[row]);
  }
  return writer.bytes(padding).finish();
}

/** The bytes of a document: those that it was read from, unless reading repaired them. */
export function writeSmf({ preamble, header, chunks, events }: SmfDocument): Uint8Array {
  const writer = new ByteWriter().bytes(preamble).tag('MThd');
  writer.u32be(6 + header.extension.length);
  writer.u16be(header.format).u16be(header.trackCount).u16be(divisionWord(header.division)).bytes(header.extension);
  for (const chunk of chunks) {
    const data = chunk.kind === 'events' ? trackData(events, chunk) : chunk.data;
    if (chunk.kind !== 'junk') writer.tag(chunk.id).u32be(data.length);
    writer.bytes(data);
  }
  return writer.finish();
}
