import type { ReadContext } from '../core/format.js';
import type { LossLog } from '../core/index.js';
import { type Metadata, METADATA_FIELDS, type MetadataField } from '../song/index.js';
import { decodeText, encodeText, fileTextDecoder, reportDoubt } from '../text/index.js';
import { findChunk, findList, isList, type RiffChunk, riffChunk, type RiffList, riffList } from './chunks.js';
import type { RIFF_LOSSES } from './codes.js';

const INFO_IDS: Readonly<Partial<Record<MetadataField, string>>> = {
  title: 'INAM',
  artist: 'IART',
  composer: 'IMUS',
  lyricist: 'IWRI',
  copyright: 'ICOP',
  genre: 'IGNR',
  comment: 'ICMT',
  language: 'ILNG',
  date: 'ICRD',
  vendor: 'ICMS',
};

/** A zero-terminated string without its terminator. */
export function untilZero(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** Ids that start with a small letter hold binary values, such as a SoundFont's version. */
export function isInfoText(chunk: RiffChunk): boolean {
  return /^[A-Z]/.test(chunk.id);
}

/** The name in the INFO list of `parent`. */
export function infoName(parent: RiffList, encoding?: string): string | undefined {
  const name = findChunk(findList(parent, 'INFO'), 'INAM');
  return (name && decodeText(untilZero(name.data), encoding).trim()) || undefined;
}

/** The texts in the INFO list of `parent`. Those with no field of their own go to `extra`, by id. */
export function infoMetadata(parent: RiffList, encoding?: string, context?: ReadContext): Metadata {
  const chunks = (findList(parent, 'INFO')?.children ?? []).filter(
    (node): node is RiffChunk => !isList(node) && isInfoText(node),
  );
  const texts = chunks.map((chunk) => untilZero(chunk.data));
  const decoder = fileTextDecoder(texts, encoding);
  if (context) reportDoubt(decoder.guess, context);
  const metadata: Metadata = {};
  chunks.forEach(({ id }, index) => {
    const text = decoder.decode(texts[index]).trim();
    const field = METADATA_FIELDS.find((name) => INFO_IDS[name] === id);
    if (text && field) metadata[field] = text;
    else if (text) (metadata.extra ??= {})[id] = text;
  });
  return metadata;
}

/** UTF-8, zero-terminated, and of even size, which SoundFont requires and careless readers of the others need. */
export function infoChunk(id: string, text: string): RiffChunk {
  const bytes = encodeText(text, 'utf-8');
  const data = new Uint8Array((bytes.length + 2) & ~1);
  data.set(bytes);
  return riffChunk(id, data);
}

/** `parent` with these fields replaced in its INFO list. An empty text removes its field. */
export function withInfo(parent: RiffList, metadata: Metadata, losses: LossLog<keyof typeof RIFF_LOSSES>): RiffList {
  const old = findList(parent, 'INFO');
  let children = old?.children ?? [];
  for (const field of METADATA_FIELDS) {
    const [id, text] = [INFO_IDS[field], metadata[field]];
    if (text && !id) losses.add('riff-info-field', `A RIFF INFO list has no place for the ${field}`);
    if (text === undefined || !id) continue;
    children = [...children.filter((node) => node.id !== id), ...(text ? [infoChunk(id, text)] : [])];
  }
  if (!old && children.length === 0) return parent;
  const info = riffList('INFO', children);
  const siblings = old ? parent.children.map((node) => (node === old ? info : node)) : [...parent.children, info];
  // A chunk that lacked its pad byte at the end of the file needs one once the list follows it.
  return { ...parent, children: siblings.map((node) => ({ ...node, padding: undefined })) };
}
