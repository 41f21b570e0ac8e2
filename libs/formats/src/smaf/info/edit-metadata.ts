import type { LossLog } from '../../core/index.js';
import { type Metadata, METADATA_FIELDS } from '../../song/index.js';
import type { SmafLosses } from '../codes.js';
import {
  NO_BYTES,
  numberedId,
  type SmafChunk,
  smafChunkNumber,
  smafChunks,
  type SmafContentsInfo,
  type SmafDocument,
  type SmafGroup,
  smafGroup,
  type SmafTagList,
} from '../document.js';
import { FIRST_EXTENDED_TYPE, generationOfType } from '../generation.js';
import { codeTypeFor, codeTypeHolds, encodeCoded } from './code-types.js';
import { isTextList, isTextTag, optionText, TAG_FIELDS } from './metadata.js';
import { escapeOption, MAX_TAGGED_BYTES, readOptions } from './tags.js';

/** Text by tag. An empty one removes its tag. */
type Texts = Map<string, string>;

const FIELD_TAGS = new Map(Object.entries(TAG_FIELDS).map(([tag, field]) => [field, tag]));
/** Fits the size field in any encoding. */
const MAX_CHARACTERS = Math.floor(MAX_TAGGED_BYTES / 6);
const COMMA = Uint8Array.of(0x2c);
/** The code types in which `CNTI` can be written safely: no byte of a character can be taken for a comma. */
const OPTION_CODE_TYPES = [0x00, 0x01, 0x02, 0x04, 0x05, 0x23];

function textsOf(metadata: Metadata, losses: SmafLosses): Texts {
  const texts: Texts = new Map();
  const add = (name: string, tag: string | undefined, text: string | undefined): void => {
    if (text === undefined) return;
    if (!tag && text !== '') losses.add('smaf-metadata-dropped', `SMAF has no tag for ${name}`);
    if (!tag) return;
    const characters = [...text.replaceAll('\0', '')];
    if (characters.length > MAX_CHARACTERS) losses.add('smaf-metadata-dropped', `The end of ${name} does not fit SMAF`);
    texts.set(tag, characters.slice(0, MAX_CHARACTERS).join(''));
  };
  for (const [name, text] of Object.entries(metadata.extra ?? {}))
    add('extra text', isTextTag(name) ? name : undefined, text);
  for (const field of METADATA_FIELDS) add(`the ${field}`, FIELD_TAGS.get(field), metadata[field]);
  return texts;
}

const filled = (texts: Texts): [string, string][] => [...texts].filter(([, text]) => text !== '');

/** The options that stay are encoded anew if the added ones need another code type. */
function withOptions(info: SmafContentsInfo, texts: Texts, added: [string, string][]): SmafContentsInfo {
  const kept = info.options.filter(({ tag }) => !texts.has(tag));
  const keptTexts = kept.map((option) => (isTextTag(option.tag) ? optionText(option, info.codeType) : undefined));
  const addedTexts = added.map(([, text]) => text);
  const stays =
    added.length === 0 || (OPTION_CODE_TYPES.includes(info.codeType) && codeTypeHolds(info.codeType, addedTexts));
  const codeType = stays
    ? info.codeType
    : codeTypeFor([...keptTexts.filter((text) => text !== undefined), ...addedTexts]);
  const encode = (text: string): Uint8Array => encodeCoded(escapeOption(text), codeType);
  const options = [
    ...kept.map((option, index) => {
      const text = keptTexts[index];
      return stays || text === undefined ? option : { tag: option.tag, value: encode(text) };
    }),
    ...added.map(([tag, text]) => ({ tag, value: encode(text) })),
  ];
  const unparsed = info.rest.subarray(info.options.length > 0 ? 1 : 0);
  return { ...info, codeType, options, rest: options.length > 0 ? Uint8Array.from([...COMMA, ...unparsed]) : unparsed };
}

function withoutTags(chunk: SmafChunk, texts: Texts): SmafChunk[] {
  if (chunk.kind !== 'tagList' || !isTextList(chunk)) return [chunk];
  const items = chunk.items.filter(({ tag }) => !texts.has(tag));
  return items.length > 0 ? [{ ...chunk, items }] : [];
}

function withItems(optional: SmafGroup, texts: Texts, added: [string, string][]): SmafGroup {
  const chunks = optional.chunks.flatMap((chunk) => withoutTags(chunk, texts));
  if (added.length === 0) return { ...optional, chunks };
  const values = added.map(([, text]) => text);
  const empty: SmafTagList = { kind: 'tagList', id: numberedId('Dch', codeTypeFor(values)), items: [], rest: NO_BYTES };
  const list =
    smafChunks({ chunks }, 'tagList').find((other) => codeTypeHolds(smafChunkNumber(other), values)) ?? empty;
  const items = [
    ...list.items,
    ...added.map(([tag, text]) => ({ tag, value: encodeCoded(text, smafChunkNumber(list)) })),
  ];
  const filledList = { ...list, items };
  return {
    ...optional,
    chunks: list === empty ? [filledList, ...chunks] : chunks.with(chunks.indexOf(list), filledList),
  };
}

/** FFmpeg's bare option list in `OPDA` is given up for proper tags, or it would bring removed text back. */
function takeBareOptions(optional: SmafGroup, codeType: number, texts: Texts): SmafGroup {
  const chunks = optional.chunks.filter((chunk) => {
    const options = chunk.kind === 'junk' ? readOptions(chunk.bytes, codeType).options : [];
    for (const option of options) if (!texts.has(option.tag)) texts.set(option.tag, optionText(option, codeType));
    return options.length === 0;
  });
  return { ...optional, chunks };
}

/** The document with these fields replaced, in the chunk where the handsets of its contents type look for them. */
export function smafWithMetadata(document: SmafDocument, metadata: Metadata, losses: LossLog): SmafDocument {
  const texts = textsOf(metadata, losses);
  const info = smafChunks(document, 'contentsInfo').at(0);
  const stored = smafGroup(document, 'OPDA');
  const optional = takeBareOptions(stored ?? { kind: 'group', id: 'OPDA', chunks: [] }, info?.codeType ?? 0, texts);
  const inOptions =
    info && (info.contentsType < FIRST_EXTENDED_TYPE || generationOfType(info.contentsType) === 'phrase');
  const edited = withItems(optional, texts, inOptions ? [] : filled(texts));
  const head = [
    ...(info ? [withOptions(info, texts, inOptions ? filled(texts) : [])] : []),
    ...(edited.chunks.length > 0 ? [edited] : []),
  ];
  return {
    ...document,
    crc: 'correct',
    chunks: [...head, ...document.chunks.filter((chunk) => chunk !== info && chunk !== stored)],
  };
}
