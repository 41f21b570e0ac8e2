import { tagAt } from '../core/byte-reader.js';
import type { ReadContext } from '../core/format.js';
import { LossLog } from '../reports/reports.js';
import { findChunk, findList, isList, type RiffChunk, riffChunk, type RiffList, riffList } from '../riff/chunks.js';
import { infoChunk, infoMetadata, isInfoText, untilZero, withInfo } from '../riff/info.js';
import type { Metadata } from '../song/metadata.js';
import { encodingNamed, fileTextDecoder } from '../text/index.js';

/** The SF2 RMIDI extensions that say nothing about the song: two encodings, the bank offset and a picture. */
const TECHNICAL_IDS = ['IENC', 'MENC', 'DBNK', 'IPIC'];

function infoChunkOf(root: RiffList, id: string): RiffChunk | undefined {
  return findChunk(findList(root, 'INFO'), id);
}

/** The encoding named for the INFO texts (`IENC`) or for the SMF's (`MENC`); `encoding` is unset if it is unknown. */
export function declaredEncoding(
  root: RiffList,
  id: 'IENC' | 'MENC',
): { chunk: RiffChunk; encoding?: string } | undefined {
  const chunk = infoChunkOf(root, id);
  return chunk && { chunk, encoding: encodingNamed(tagAt(untilZero(chunk.data), 0, 40)) };
}

export function statedBankOffset(root: RiffList): number | undefined {
  const offset = infoChunkOf(root, 'DBNK')?.data.at(0);
  return offset === undefined ? undefined : Math.min(offset, 127);
}

export function bankOffsetChunk(offset: number): RiffChunk {
  return riffChunk('DBNK', Uint8Array.of(offset, 0));
}

function textChunks(root: RiffList): RiffChunk[] {
  return (findList(root, 'INFO')?.children ?? []).filter(
    (node): node is RiffChunk => !isList(node) && isInfoText(node) && !TECHNICAL_IDS.includes(node.id),
  );
}

export function rmidMetadata(root: RiffList, context: ReadContext): Metadata {
  const texts = riffList('RMID', [riffList('INFO', textChunks(root))]);
  return infoMetadata(texts, declaredEncoding(root, 'IENC')?.encoding ?? context.encoding, context);
}

/** `root` with these fields replaced. All its INFO text becomes UTF-8, since one `IENC` speaks for the whole list. */
export function withRmidInfo(root: RiffList, metadata: Metadata, override?: string): RiffList {
  const old = findList(root, 'INFO');
  const texts = textChunks(root);
  const encoding = declaredEncoding(root, 'IENC')?.encoding ?? override;
  const decoder = fileTextDecoder(
    texts.map(({ data }) => untilZero(data)),
    encoding,
  );
  const others = old?.children.filter((node) => node.id !== 'IENC' && !texts.includes(node as RiffChunk)) ?? [];
  const recoded = texts.map(({ id, data }) => infoChunk(id, decoder.decode(untilZero(data))));
  const info = riffList('INFO', [infoChunk('IENC', 'utf-8'), ...others, ...recoded]);
  const children = root.children.filter((node) => node !== old);
  // The bank stays last, where players look for it.
  const bankAt = children.findIndex(({ id }) => id === 'RIFF');
  children.splice(bankAt < 0 ? children.length : bankAt, 0, info);
  // What INFO has no chunk for is not lost: the SMF takes every field.
  return withInfo({ ...root, children }, metadata, new LossLog());
}
