import { type ByteWriter, FormatError, vlqLength } from '../../core/index.js';
import type { MasterChordName, SmafEvent } from './events.js';
import { withHandyTimes } from './handy.js';

/** First bytes of the events of SMAF 8.3. A time signature adds the power of its denominator to `signature`. */
const Status = { nop: 0x00, rehearsal: 0x40, measure: 0x71, chord: 0x80, signature: 0xb8, tempo: 0xf0 } as const;
const MAX_DENOMINATOR_POWER = 5;
const TEMPO_BYTES = 3;
const MINOR = 0x10;
const MORE = 0x80;

const isChord = (status: number): boolean => status >= Status.chord && status < Status.signature;

function chordNameAt(bytes: Uint8Array, at: number): MasterChordName {
  return { accidental: (bytes[at] >> 3) & 7, letter: bytes[at] & 7, chordType: bytes[at + 1] & 0x7f };
}

function decodeShort(status: number, delta: number): SmafEvent | undefined {
  if (status === Status.nop) return { type: 'nop', delta };
  if (status === Status.measure) return { type: 'measure', delta };
  return (status & 0xf0) === Status.rehearsal ? { type: 'rehearsal', delta, mark: status & 15 } : undefined;
}

function decodePair(bytes: Uint8Array, delta: number): SmafEvent | undefined {
  const [status, value] = bytes;
  if (isChord(status)) return { type: 'chord', delta, root: chordNameAt(bytes, 0) };
  const power = status - Status.signature;
  if (power > MAX_DENOMINATOR_POWER) return undefined;
  if (power > 0) return { type: 'timeSignature', delta, numerator: value, denominator: 2 ** power };
  if (value >= MINOR * 2) return undefined;
  return { type: 'keySignature', delta, sharps: (value << 28) >> 28, minor: value >= MINOR };
}

function decode(bytes: Uint8Array, delta: number): SmafEvent | undefined {
  if (bytes.length === 1) return decodeShort(bytes[0], delta);
  if (bytes.length === 2) return decodePair(bytes, delta);
  if (bytes.length === 4 && isChord(bytes[0]) && isChord(bytes[2])) {
    return { type: 'chord', delta, root: chordNameAt(bytes, 0), bass: chordNameAt(bytes, 2) };
  }
  const valueBytes = bytes.length - 1;
  if (bytes[0] !== Status.tempo || valueBytes < TEMPO_BYTES || valueBytes > TEMPO_BYTES + 1) return undefined;
  const microsPerQuarter = bytes.subarray(1).reduce((value, byte) => value * 128 + (byte & 0x7f), 0);
  const padded = valueBytes > Math.max(TEMPO_BYTES, vlqLength(microsPerQuarter));
  return { type: 'tempo', delta, microsPerQuarter, ...(padded && { valueBytes }) };
}

function writeChordName(writer: ByteWriter, { accidental, letter, chordType }: MasterChordName, more: boolean): void {
  writer.u8(Status.chord | (accidental << 3) | letter).u8(chordType | (more ? MORE : 0));
}

function write(writer: ByteWriter, event: SmafEvent): unknown {
  switch (event.type) {
    case 'nop':
    case 'measure':
      return writer.u8(Status[event.type]);
    case 'rehearsal':
      return writer.u8(Status.rehearsal | event.mark);
    case 'chord':
      writeChordName(writer, event.root, event.bass !== undefined);
      return event.bass && writeChordName(writer, event.bass, false);
    case 'keySignature':
      return writer.u8(Status.signature).u8((event.sharps & 15) | (event.minor ? MINOR : 0));
    case 'timeSignature':
      return writer.u8(Status.signature + Math.log2(event.denominator)).u8(event.numerator);
    case 'tempo':
      return writer.u8(Status.tempo).vlq(event.microsPerQuarter, event.valueBytes ?? TEMPO_BYTES);
    case 'reserved':
      return writer.bytes(event.bytes);
    default:
      throw new FormatError('unwritable', `The master track cannot hold this "${event.type}" event`);
  }
}

/** SMAF 8.3: an event, known or not, ends at the first byte whose top bit is clear. */
export const MASTER_GRAMMAR = withHandyTimes({
  write,
  read(reader, _context, delta) {
    const start = reader.position;
    while (reader.u8() & MORE);
    const bytes = reader.data.subarray(start, reader.position);
    return decode(bytes, delta) ?? { type: 'reserved', delta, bytes };
  },
});
