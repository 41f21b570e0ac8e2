// The texts and the copy flag of the header.
import { type Metadata, METADATA_FIELDS, type MetadataField, isRestricted, type Rights } from '../song/metadata.js';
import { canEncode, decodeText, encodeText, toAscii } from '../text/index.js';
import type { MfiLosses } from './codes.js';
import { type MfiChunk, type MfiDocument, mfiHeaderData } from './document.js';

const ENCODING = 'shift_jis';
const TEXT_CHUNKS: Partial<Record<MetadataField, string>> = {
  title: 'titl',
  copyright: 'copy',
  vendor: 'prot',
  date: 'date',
};
const EXTRA_CHUNKS = { 'rights holder': 'auth', software: 'supt' } as const;
/** Keeps all texts within the header's length field. */
const MOST_CHARACTERS = 1000;
const SOURCE = 'sorc';
const NO_TRANSFER = 1;

export function metadataOf(document: MfiDocument, encoding: string = ENCODING): Metadata {
  const textsOf = (chunks: Record<string, string>): [string, string][] =>
    Object.entries(chunks).flatMap(([name, id]) => {
      const text = decodeText(mfiHeaderData(document, id) ?? new Uint8Array(), encoding)
        .split('\0')[0]
        .trim();
      return text ? [[name, text] as [string, string]] : [];
    });
  const extra = textsOf(EXTRA_CHUNKS);
  return { ...Object.fromEntries(textsOf(TEXT_CHUNKS)), ...(extra.length > 0 && { extra: Object.fromEntries(extra) }) };
}

export function rightsOf(document: MfiDocument): Rights {
  return {
    noTransfer: ((mfiHeaderData(document, SOURCE)?.[0] ?? 0) & NO_TRANSFER) !== 0,
    noSave: false,
    noEdit: false,
  };
}

/** Replaces a chunk in its place, adds it, or without `data` removes it. */
function withChunk(document: MfiDocument, id: string, data: Uint8Array | undefined): MfiDocument {
  const place = document.header.findIndex((chunk) => chunk.id === id);
  const others = document.header.filter((chunk) => chunk.id !== id);
  const added: MfiChunk[] = data ? [{ id, offset: 0, data }] : [];
  return { ...document, header: others.toSpliced(place < 0 ? others.length : place, 0, ...added) };
}

function fitted(field: string, text: string): string {
  if (field === 'date') return /^(\d{4})\D?(\d\d)\D?(\d\d)(?!\d)/.exec(text)?.slice(1).join('') ?? '';
  const characters = [...text.normalize('NFC')].slice(0, MOST_CHARACTERS);
  return characters.map((one) => (canEncode(one, ENCODING) ? one : toAscii(one) || '?')).join('');
}

export function mfiWithMetadata(source: MfiDocument, metadata: Metadata, losses: MfiLosses): MfiDocument {
  const ids: Partial<Record<string, string>> = { ...TEXT_CHUNKS, ...EXTRA_CHUNKS };
  const fields = METADATA_FIELDS.map((field) => [field, metadata[field]] as const);
  let document = source;
  for (const [field, text] of [...Object.entries(metadata.extra ?? {}), ...fields]) {
    const id = Object.hasOwn(ids, field) ? ids[field] : undefined;
    if (text && !id) losses.add('mfi-text-changed', `MFi has no place for the ${field}`);
    if (text === undefined || !id) continue;
    const stored = fitted(field, text);
    const isKept = field === 'date' ? stored !== '' || text === '' : stored === text;
    if (!isKept) losses.add('mfi-text-changed', `The ${field} became "${stored}"`);
    document = withChunk(document, id, stored || field === 'title' ? encodeText(stored, ENCODING) : undefined);
  }
  return document;
}

export function mfiWithRights(document: MfiDocument, rights: Rights): MfiDocument {
  const origin = (mfiHeaderData(document, SOURCE)?.[0] ?? 0) & ~NO_TRANSFER;
  return withChunk(document, SOURCE, Uint8Array.of(origin | Number(isRestricted(rights))));
}
