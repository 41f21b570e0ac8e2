import { ByteWriter } from '../core/byte-writer.js';
import type { Limits } from '../core/limits.js';
import { Status } from '../midi/messages.js';
import { enforceStreamLimit, parseMidiStream, type StreamMessage } from '../midi/stream.js';
import { isPacket, payloadOf, type SmfDocument, type SmfEvents, type SmfTrack, smfTracks } from './document.js';
import { payloadBytesOf } from './event-table.js';

function isContinued(events: SmfEvents, row: number, endRow: number): boolean {
  let next = row + 1;
  while (next < endRow && !isPacket(events.status[next])) next++;
  return next < endRow && events.status[next] === Status.EndOfExclusive;
}

function collect(events: SmfEvents, { firstRow, endRow }: SmfTrack, sent: Map<number, StreamMessage[]>): void {
  let unfinished: ByteWriter | undefined;
  for (let row = firstRow; row < endRow; row++) {
    if (!isPacket(events.status[row])) continue;
    const payload = payloadOf(events, row);
    if (events.status[row] === Status.EndOfExclusive && !unfinished) {
      sent.set(row, parseMidiStream(payload));
      continue;
    }
    const terminated = payload.at(-1) === Status.EndOfExclusive;
    if (!terminated && isContinued(events, row, endRow)) {
      (unfinished ??= new ByteWriter()).bytes(payload);
      continue;
    }
    // The length, not a status byte, ends the message: Yamaha's chips take exclusives with eight-bit data.
    const whole = unfinished?.bytes(payload).finish() ?? payload;
    sent.set(row, [{ kind: 'exclusive', offset: 0, bytes: terminated ? whole.subarray(0, -1) : whole, terminated }]);
    unfinished = undefined;
  }
}

/**
 * What the F0 and F7 events send, by row. An exclusive in several packets stands at its last one; any other F7 event is
 * an escape, which may hold any messages.
 */
export function packetMessages(document: SmfDocument): Map<number, StreamMessage[]> {
  const sent = new Map<number, StreamMessage[]>();
  for (const track of smfTracks(document)) collect(document.events, track, sent);
  return sent;
}

/** One F7 event can hold millions of messages, which count as events too. */
export function enforceEscapeLimit({ events }: SmfDocument, limits: Limits): void {
  if (payloadBytesOf(events) <= limits.maxEvents) return;
  const escapes: Uint8Array[] = [];
  for (const row of events.payloadRow.subarray(0, events.payloadCount)) {
    if (events.status[row] === Status.EndOfExclusive) escapes.push(payloadOf(events, row));
  }
  enforceStreamLimit(escapes, limits);
}
