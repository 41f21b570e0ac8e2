import { ByteReader, ByteWriter } from '../core/index.js';
import { type RiffChunk, riffChunk } from '../riff/chunks.js';

const DRUM_FLAG = 2 ** 31;
const TABLE_HEADER_BYTES = 8;
const WAVE_SAMPLE_HEADER_BYTES = 20;
const LOOP_BYTES = 16;
const CONNECTION_BYTES = 12;
const SELF_NON_EXCLUSIVE = 1;
const LOOP_UNTIL_RELEASE = 1;
const MONO_CHANNEL = 1;

/** Gains, pitches and times are 16.16 fixed-point numbers. */
export const FIXED_ONE = 65536;

export type InstrumentHeader = { regions: number; bankMsb: number; bankLsb: number; program: number; drums: boolean };

export type RegionHeader = {
  keyLow: number;
  keyHigh: number;
  velocityLow: number;
  velocityHigh: number;
  /** Whether a key may sound again while its last note still does. */
  overlaps: boolean;
  keyGroup: number;
};

export type WaveLoop = { start: number; length: number; untilRelease: boolean };

/** `fineTune` is in cents, and `gain` in centibels. */
export type WaveSample = { unityKey: number; fineTune: number; gain: number; loops: WaveLoop[] };

export type WaveLink = { options: number; phaseGroup: number; channel: number; cue: number };

/** `scale` is in the unit of the destination, no longer fixed-point. */
export type Connection = { source: number; control: number; destination: number; transform: number; scale: number };

export function readerOn({ data, offset }: RiffChunk): ByteReader {
  return new ByteReader(data, offset + 8);
}

/** Skips the rest of a header that starts with its own size, and reads the records that are really there. */
function readRecords<T>(reader: ByteReader, headerBytes: number, recordBytes: number, read: () => T): T[] {
  const stated = reader.u32le();
  reader.skip(Math.max(0, Math.min(headerBytes - reader.position, reader.remaining)));
  return Array.from({ length: Math.min(stated, Math.floor(reader.remaining / recordBytes)) }, read);
}

export function readInstrumentHeader(chunk: RiffChunk): InstrumentHeader {
  const reader = readerOn(chunk);
  const [regions, bank, program] = [reader.u32le(), reader.u32le(), reader.u32le()];
  return {
    regions,
    bankMsb: (bank >> 8) & 0x7f,
    bankLsb: bank & 0x7f,
    program: program & 0x7f,
    drums: bank >= DRUM_FLAG,
  };
}

export function instrumentHeaderChunk({ regions, bankMsb, bankLsb, program, drums }: InstrumentHeader): RiffChunk {
  const bank = (drums ? DRUM_FLAG : 0) + (bankMsb << 8) + bankLsb;
  return riffChunk('insh', new ByteWriter().u32le(regions).u32le(bank).u32le(program).finish());
}

export function readRegionHeader(chunk: RiffChunk): RegionHeader {
  const reader = readerOn(chunk);
  return {
    keyLow: reader.u16le(),
    keyHigh: reader.u16le(),
    velocityLow: reader.u16le(),
    velocityHigh: reader.u16le(),
    overlaps: (reader.u16le() & SELF_NON_EXCLUSIVE) !== 0,
    keyGroup: reader.u16le(),
  };
}

export function regionHeaderChunk(header: RegionHeader): RiffChunk {
  const writer = new ByteWriter().u16le(header.keyLow).u16le(header.keyHigh);
  writer.u16le(header.velocityLow).u16le(header.velocityHigh);
  return riffChunk(
    'rgnh',
    writer
      .u16le(header.overlaps ? SELF_NON_EXCLUSIVE : 0)
      .u16le(header.keyGroup)
      .finish(),
  );
}

export function readWaveSample(chunk: RiffChunk): WaveSample {
  const reader = readerOn(chunk);
  const [headerBytes, unityKey, fineTune, gain] = [reader.u32le(), reader.u16le(), reader.i16le(), reader.i32le()];
  reader.skip(4);
  const loops = readRecords(reader, headerBytes, LOOP_BYTES, () => {
    reader.skip(4);
    return { untilRelease: reader.u32le() === LOOP_UNTIL_RELEASE, start: reader.u32le(), length: reader.u32le() };
  });
  return { unityKey, fineTune, gain: gain / FIXED_ONE, loops };
}

export function waveSampleChunk({ unityKey, fineTune, gain, loops }: WaveSample): RiffChunk {
  const writer = new ByteWriter().u32le(WAVE_SAMPLE_HEADER_BYTES).u16le(unityKey).u16le(fineTune);
  writer.u32le(toFixed(gain)).u32le(0).u32le(loops.length);
  for (const { untilRelease, start, length } of loops) {
    writer.u32le(LOOP_BYTES).u32le(untilRelease ? LOOP_UNTIL_RELEASE : 0);
    writer.u32le(start).u32le(length);
  }
  return riffChunk('wsmp', writer.finish());
}

export function readWaveLink(chunk: RiffChunk): WaveLink {
  const reader = readerOn(chunk);
  return { options: reader.u16le(), phaseGroup: reader.u16le(), channel: reader.u32le(), cue: reader.u32le() };
}

export function waveLinkChunk(cue: number): RiffChunk {
  return riffChunk('wlnk', new ByteWriter().u16le(0).u16le(0).u32le(MONO_CHANNEL).u32le(cue).finish());
}

/** For each cue, where its wave starts, counted from the first byte after the pool's list type. */
export function readPoolTable(chunk: RiffChunk): number[] {
  const reader = readerOn(chunk);
  return readRecords(reader, reader.u32le(), 4, () => reader.u32le());
}

export function poolTableChunk(offsets: readonly number[]): RiffChunk {
  const writer = new ByteWriter().u32le(TABLE_HEADER_BYTES).u32le(offsets.length);
  for (const offset of offsets) writer.u32le(offset);
  return riffChunk('ptbl', writer.finish());
}

export function readConnections(chunk: RiffChunk): Connection[] {
  const reader = readerOn(chunk);
  return readRecords(reader, reader.u32le(), CONNECTION_BYTES, () => ({
    source: reader.u16le(),
    control: reader.u16le(),
    destination: reader.u16le(),
    transform: reader.u16le(),
    scale: reader.i32le() / FIXED_ONE,
  }));
}

export function connectionsChunk(id: 'art1' | 'art2', connections: readonly Connection[]): RiffChunk {
  const writer = new ByteWriter().u32le(TABLE_HEADER_BYTES).u32le(connections.length);
  for (const { source, control, destination, transform, scale } of connections) {
    writer.u16le(source).u16le(control).u16le(destination).u16le(transform).u32le(toFixed(scale));
  }
  return riffChunk(id, writer.finish());
}

function toFixed(value: number): number {
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Math.round(value * FIXED_ONE)));
}

/** A GUID in the usual spelling. Its first three groups are stored little-endian. */
export function readGuid(reader: ByteReader): string {
  return [4, 2, 2, 2, 6]
    .map((length, group) => {
      const digits = Array.from(reader.bytes(length), (byte) => byte.toString(16).padStart(2, '0'));
      return (group < 3 ? digits.reverse() : digits).join('');
    })
    .join('-');
}
