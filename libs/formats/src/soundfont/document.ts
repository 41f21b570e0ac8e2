import { ByteReader, FormatError, type ReadContext, tagAt } from '../core/index.js';
import { findChunk, findList, type RiffChunk, type RiffFile } from '../riff/chunks.js';
import { untilZero } from '../riff/info.js';
import { readRiff } from '../riff/reader.js';

/** SoundFont 2.04 section 7: the nine tables and the size of their records. Each ends with a terminal record. */
const RECORD_BYTES = { phdr: 38, pbag: 4, pmod: 10, pgen: 4, inst: 22, ibag: 4, imod: 10, igen: 4, shdr: 46 } as const;
const NAME_BYTES = 20;

export type TableName = keyof typeof RECORD_BYTES;

/** An SF2 or SF3 file. Its tables stay views on the file, and a record is decoded when it is needed. */
export interface Sf2Document {
  riff: RiffFile;
  version: { major: number; minor: number };
  sampleData: Uint8Array;
  tables: Record<TableName, RiffChunk>;
}

export type PresetHeader = { name: string; program: number; bank: number; firstBag: number };
export type InstrumentHeader = { name: string; firstBag: number };
export type Bag = { firstGenerator: number; firstModulator: number };
export type GeneratorRecord = { operator: number; amount: number };
export type ModulatorRecord = {
  source: number;
  destination: number;
  amount: number;
  amountSource: number;
  transform: number;
};
export type SampleHeader = {
  name: string;
  start: number;
  end: number;
  loopStart: number;
  loopEnd: number;
  sampleRate: number;
  rootKey: number;
  correction: number;
  link: number;
  type: number;
};

export function isTableName(id: string): id is TableName {
  return Object.hasOwn(RECORD_BYTES, id);
}

export function recordCount({ tables }: Sf2Document, table: TableName): number {
  return Math.floor(tables[table].data.length / RECORD_BYTES[table]);
}

/** A reader on one record, which throws `truncated` if the table has no such record. */
export function recordAt({ tables }: Sf2Document, table: TableName, index: number): ByteReader {
  const start = index * RECORD_BYTES[table];
  return new ByteReader(
    tables[table].data.subarray(start, start + RECORD_BYTES[table]),
    tables[table].offset + 8 + start,
  );
}

function readName(record: ByteReader): string {
  return tagAt(untilZero(record.bytes(NAME_BYTES)), 0, NAME_BYTES).trim();
}

export function readPresetHeader(record: ByteReader): PresetHeader {
  return { name: readName(record), program: record.u16le(), bank: record.u16le(), firstBag: record.u16le() };
}

export function readInstrumentHeader(record: ByteReader): InstrumentHeader {
  return { name: readName(record), firstBag: record.u16le() };
}

export function readBag(record: ByteReader): Bag {
  return { firstGenerator: record.u16le(), firstModulator: record.u16le() };
}

export function readGenerator(record: ByteReader): GeneratorRecord {
  return { operator: record.u16le(), amount: record.i16le() };
}

export function readModulator(record: ByteReader): ModulatorRecord {
  return {
    source: record.u16le(),
    destination: record.u16le(),
    amount: record.i16le(),
    amountSource: record.u16le(),
    transform: record.u16le(),
  };
}

export function readSampleHeader(record: ByteReader): SampleHeader {
  return {
    name: readName(record),
    start: record.u32le(),
    end: record.u32le(),
    loopStart: record.u32le(),
    loopEnd: record.u32le(),
    sampleRate: record.u32le(),
    rootKey: record.u8(),
    correction: (record.u8() << 24) >> 24,
    link: record.u16le(),
    type: record.u16le(),
  };
}

export function readSf2(bytes: Uint8Array, context: ReadContext): Sf2Document {
  const riff = readRiff(bytes, context);
  const presetData = findList(riff.root, 'pdta');
  const tables = {} as Sf2Document['tables'];
  for (const name of Object.keys(RECORD_BYTES).filter(isTableName)) {
    const chunk = findChunk(presetData, name);
    if (!chunk) throw new FormatError('malformed', `The SoundFont has no ${name} table`, riff.root.offset);
    if (chunk.data.length % RECORD_BYTES[name] !== 0) {
      context.diagnostics.report('warning', 'sf2-table-size', chunk.offset, `The ${name} table ends inside a record`);
    }
    tables[name] = chunk;
  }
  const version = new ByteReader(findChunk(findList(riff.root, 'INFO'), 'ifil')?.data ?? new Uint8Array());
  return {
    riff,
    version: version.remaining < 4 ? { major: 2, minor: 1 } : { major: version.u16le(), minor: version.u16le() },
    sampleData: findChunk(findList(riff.root, 'sdta'), 'smpl')?.data ?? new Uint8Array(),
    tables,
  };
}
