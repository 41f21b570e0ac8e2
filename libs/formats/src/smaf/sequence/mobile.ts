import { type ByteReader, type ByteWriter, FormatError, vlqLength } from '../../core/index.js';
import { exclusiveOf, type Grammar, payloadOf, type SmafEvent } from './events.js';

/** The longest duration or gate of Mobile Standard, in ticks. */
export const MAX_MOBILE_TIME = 0x0fffffff;

/** Bits 6 to 4 of a status byte. */
const Kind = { note: 0, velocityNote: 1, reservedLong: 2, control: 3, program: 4, reservedShort: 5, bend: 6 } as const;
const Status = { exclusive: 0xf0, meta: 0xff } as const;
const Meta = { nop: 0x00, end: 0x2f } as const;

/** The bytes of the quantity read since `start`, if it has more than it needs. */
function paddedBytes(reader: ByteReader, start: number, value: number): number | undefined {
  return reader.position - start > vlqLength(value) ? reader.position - start : undefined;
}

function writeQuantity(writer: ByteWriter, value: number, bytes?: number): ByteWriter {
  if (value > MAX_MOBILE_TIME) throw new FormatError('unwritable', `${value} is too large for a SMAF time or length`);
  return writer.vlq(value, bytes);
}

function readNote(reader: ByteReader, delta: number, channel: number, hasVelocity: boolean): SmafEvent {
  const key = reader.u8();
  const velocity = hasVelocity ? reader.u8() : undefined;
  const start = reader.position;
  const note: SmafEvent = { type: 'note', delta, channel, key, velocity, gate: reader.vlq() };
  const gateBytes = paddedBytes(reader, start, note.gate);
  return gateBytes ? { ...note, gateBytes } : note;
}

function readSystemEvent(reader: ByteReader, status: number, delta: number): SmafEvent {
  const meta = status === Status.meta ? reader.u8() : undefined;
  if (meta === Meta.nop) return { type: 'nop', delta };
  const start = reader.position;
  const length = reader.vlq();
  const lengthBytes = paddedBytes(reader, start, length);
  const data = reader.bytes(length);
  if (meta === Meta.end && length === 0 && !lengthBytes) return { type: 'end', delta };
  const event: SmafEvent = meta === undefined ? exclusiveOf(data, delta) : { type: 'meta', delta, meta, data };
  return lengthBytes ? { ...event, lengthBytes } : event;
}

function readChannelEvent(reader: ByteReader, status: number, channel: number, delta: number): SmafEvent | undefined {
  const kind = (status >> 4) & 7;
  switch (kind) {
    case Kind.note:
    case Kind.velocityNote:
      return readNote(reader, delta, channel, kind === Kind.velocityNote);
    case Kind.control:
      return { type: 'control', delta, channel, controller: reader.u8(), value: reader.u8() };
    case Kind.program:
      return { type: 'program', delta, channel, program: reader.u8() };
    case Kind.bend:
      return { type: 'pitchBend', delta, channel, low: reader.u8(), high: reader.u8() };
    case Kind.reservedLong:
    case Kind.reservedShort:
      return {
        type: 'reserved',
        delta,
        bytes: Uint8Array.of(status, ...reader.bytes(kind === Kind.reservedLong ? 2 : 1)),
      };
    default:
      return undefined;
  }
}

/** Mobile Standard sets bit 7 of every status. The MA-7 uses it for channels 16 to 31. */
function mobileGrammar(channels: 16 | 32): Grammar {
  const read: Grammar['read'] = (reader, _context, delta) => {
    const status = reader.u8();
    if (status === Status.exclusive || status === Status.meta) return readSystemEvent(reader, status, delta);
    const channel = (status & 15) + (channels === 32 ? (status >> 7) * 16 : 0);
    const event = channels === 32 || status >= 0x80 ? readChannelEvent(reader, status, channel, delta) : undefined;
    if (event) return event;
    throw new FormatError('malformed', `No event has the status 0x${status.toString(16).padStart(2, '0')}`);
  };

  const statusOf = (kind: number, channel: number): number => {
    if (channel >= channels) throw new FormatError('unwritable', `The track has no channel ${channel + 1}`);
    return (channels === 16 || channel >= 16 ? 0x80 : 0) | (kind << 4) | (channel & 15);
  };

  const write = (writer: ByteWriter, event: SmafEvent): unknown => {
    switch (event.type) {
      case 'note':
        writer.u8(statusOf(event.velocity === undefined ? Kind.note : Kind.velocityNote, event.channel)).u8(event.key);
        if (event.velocity !== undefined) writer.u8(event.velocity);
        return writeQuantity(writer, event.gate, event.gateBytes);
      case 'control':
        return writer.u8(statusOf(Kind.control, event.channel)).u8(event.controller).u8(event.value);
      case 'program':
        return writer.u8(statusOf(Kind.program, event.channel)).u8(event.program);
      case 'pitchBend':
        return writer.u8(statusOf(Kind.bend, event.channel)).u8(event.low).u8(event.high);
      case 'exclusive': {
        const payload = payloadOf(event);
        return writeQuantity(writer.u8(Status.exclusive), payload.length, event.lengthBytes).bytes(payload);
      }
      case 'meta':
        return writeQuantity(writer.u8(Status.meta).u8(event.meta), event.data.length, event.lengthBytes).bytes(
          event.data,
        );
      case 'nop':
        return writer.bytes([Status.meta, Meta.nop]);
      case 'end':
        return writer.bytes([Status.meta, Meta.end, 0]);
      case 'reserved':
        return writer.bytes(event.bytes);
      default:
        throw new FormatError('unwritable', `Mobile Standard cannot hold a "${event.type}" event`);
    }
  };

  return {
    read,
    write,
    readTimed(reader, context) {
      const start = reader.position;
      const delta = reader.vlq();
      const deltaBytes = paddedBytes(reader, start, delta);
      const event = read(reader, context, delta);
      return deltaBytes ? { ...event, deltaBytes } : event;
    },
    writeTimed: (writer, event) => write(writeQuantity(writer, event.delta, event.deltaBytes), event),
  };
}

export const MOBILE_GRAMMAR = mobileGrammar(16);
export const MA7_GRAMMAR = mobileGrammar(32);
