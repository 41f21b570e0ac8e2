import { ByteReader, tagAt } from '../core/byte-reader.js';
import { ByteWriter } from '../core/byte-writer.js';
import { FormatError } from '../core/errors.js';
import type { ReadContext } from '../core/format.js';
import {
  CHUNK_HEADER_BYTES,
  findChunk,
  isList,
  riffChunk,
  type RiffFile,
  riffList,
  storedSize,
} from '../riff/chunks.js';
import { readRiff } from '../riff/reader.js';
import { writeRiff } from '../riff/writer.js';
import type { SmfDocument } from '../smf/document.js';
import { readSmf } from '../smf/read.js';
import { writeSmf } from '../smf/write.js';
import type { Metadata } from '../song/metadata.js';
import { isSoundBank } from '../soundfont/read-bank.js';
import { bankOffsetChunk, declaredEncoding, withRmidInfo } from './info.js';

/** A RIFF MIDI file. `smf` is the content of its `data` chunk, and is what gets written there. */
export interface RmidDocument extends RiffFile {
  smf: SmfDocument;
}

export function readRmid(bytes: Uint8Array, context: ReadContext): RmidDocument {
  const riff = readRiff(bytes, context);
  const data = findChunk(riff.root, 'data');
  if (!data) {
    const code = riff.root.children.length === 0 ? 'truncated' : 'malformed';
    throw new FormatError(code, 'The RMID file has no data chunk', context.baseOffset);
  }
  const encoding = declaredEncoding(riff.root, 'MENC')?.encoding ?? context.encoding;
  return { ...riff, smf: readSmf(data.data, { ...context, encoding, baseOffset: data.offset + CHUNK_HEADER_BYTES }) };
}

export function writeRmid({ root, trailing, smf }: RmidDocument): Uint8Array {
  const data = findChunk(root, 'data');
  const children = root.children.map((node) => (node === data ? { ...data, data: writeSmf(smf) } : node));
  return writeRiff({ root: { ...root, children }, trailing });
}

/** The embedded bank as a file of its own. Some writers put it after the RIFF chunk instead of inside. */
export function embeddedBankOf({ root, trailing }: RmidDocument): { bytes: Uint8Array; offset: number } | undefined {
  for (const node of root.children) {
    if (node.id !== 'RIFF' || isList(node) || !['DLS ', 'sfbk'].includes(tagAt(node.data, 0))) continue;
    const bytes = new ByteWriter(storedSize(node)).tag(node.id).u32le(node.data.length).bytes(node.data).finish();
    return { bytes, offset: node.offset };
  }
  return trailing && isSoundBank(trailing) ? { bytes: trailing, offset: root.offset + storedSize(root) } : undefined;
}

/** An RMID of an SMF and, optionally, a whole DLS or SoundFont file whose presets keep their bank numbers. */
export function createRmid(content: { smf: SmfDocument; bank?: Uint8Array; metadata?: Metadata }): RmidDocument {
  const { smf, bank, metadata = {} } = content;
  const children = [riffChunk('data', writeSmf(smf)), riffList('INFO', [bankOffsetChunk(0)])];
  if (bank) {
    const reader = new ByteReader(bank);
    children.push(riffChunk(reader.tag(), reader.bytes(reader.u32le())));
  }
  return { root: withRmidInfo(riffList('RMID', children, 'RIFF'), metadata), smf };
}
