import { type ByteReader, type Format, type JsonObject, type ReadContext } from '../core/index.js';
import { isRiff, type RiffChunk } from '../riff/chunks.js';
import { infoMetadata, withInfo } from '../riff/info.js';
import { riffTree } from '../riff/tree.js';
import { writeRiff } from '../riff/writer.js';
import { createSong } from '../song/index.js';
import {
  isTableName,
  readBag,
  readGenerator,
  readInstrumentHeader,
  readModulator,
  readPresetHeader,
  readSampleHeader,
  readSf2,
  recordAt,
  recordCount,
  type Sf2Document,
  type TableName,
} from './document.js';
import { generatorName } from './generators.js';
import { decodeSource } from './modulators.js';
import { isUsable } from './samples.js';

function describeGenerator(record: ByteReader): JsonObject {
  const { operator, amount } = readGenerator(record);
  return { generator: generatorName(operator), amount };
}

function describeModulator(record: ByteReader): JsonObject {
  const { source, amountSource, destination, ...rest } = readModulator(record);
  const [from, control] = [source, amountSource].map((bits) => ({ bits, ...decodeSource(bits) }));
  return { source: from, amountSource: control, destination: generatorName(destination), ...rest };
}

const RECORD_DESCRIBERS: Record<TableName, (record: ByteReader) => JsonObject> = {
  phdr: readPresetHeader,
  pbag: readBag,
  pmod: describeModulator,
  pgen: describeGenerator,
  inst: readInstrumentHeader,
  ibag: readBag,
  imod: describeModulator,
  igen: describeGenerator,
  shdr: readSampleHeader,
};

function describeChunk(document: Sf2Document, { id }: RiffChunk): JsonObject | undefined {
  if (id === 'ifil') return { ...document.version };
  if (!isTableName(id)) return undefined;
  const length = recordCount(document, id);
  return { records: Array.from({ length }, (_, index) => RECORD_DESCRIBERS[id](recordAt(document, id, index))) };
}

function countOf(document: Sf2Document, table: TableName): number {
  return Math.max(0, recordCount(document, table) - 1);
}

function checkSamples(document: Sf2Document, { diagnostics }: ReadContext): void {
  for (let index = 0; index < countOf(document, 'shdr'); index++) {
    const record = recordAt(document, 'shdr', index);
    const header = readSampleHeader(record);
    if (isUsable(header, document.sampleData)) continue;
    diagnostics.report('warning', 'sf2-sample-unusable', record.baseOffset, `Sample "${header.name}" has no data`);
  }
}

/** SoundFont 2, and its Vorbis-compressed form SF3. A bank has no notes, so its song is empty. */
export const sf2Format: Format<Sf2Document> = {
  name: 'sf2',
  recognises: (bytes) => isRiff(bytes, 'sfbk'),
  read: readSf2,
  write: (document) => writeRiff(document.riff),
  toSong(document, context) {
    checkSamples(document, context);
    return createSong({ metadata: infoMetadata(document.riff.root, context.encoding) });
  },
  summarise: (document) => ({
    variant: document.version.major >= 3 ? 'sf3' : 'sf2',
    noteCount: 0,
    durationMs: 0,
    details: {
      presets: countOf(document, 'phdr'),
      instruments: countOf(document, 'inst'),
      samples: countOf(document, 'shdr'),
    },
  }),
  tree: (document) => riffTree(document.riff.root, (chunk) => describeChunk(document, chunk)),
  events: () => [],
  withMetadata: (document, metadata, losses) => ({
    ...document,
    riff: { ...document.riff, root: withInfo(document.riff.root, metadata, losses) },
  }),
};
