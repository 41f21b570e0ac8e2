import type { ReadContext } from '../../core/index.js';
import type { Metadata, MetadataField, Rights } from '../../song/index.js';
import {
  smafChunkNumber,
  smafChunks,
  type SmafContentsInfo,
  type SmafDocument,
  smafGroup,
  type SmafTagged,
  type SmafTagList,
} from '../document.js';
import { BINARY_CODE_TYPE, decodeCoded } from './code-types.js';
import { readOptions, unescapeOption } from './tags.js';

/** The tags of SMAF 4.2.6 that have a field. Other text goes to `extra` under its tag. */
export const TAG_FIELDS: Readonly<Partial<Record<string, MetadataField>>> = {
  ST: 'title', AN: 'artist', SW: 'composer', WW: 'lyricist', AW: 'arranger', CR: 'copyright', CA: 'genre', CD: 'date',
  VN: 'vendor',
}; // prettier-ignore

/** Bits of the copy status (SMAF 4.2.4). */
export const COPY_BITS = { noTransfer: 1, noSave: 2, noEdit: 4 } as const;

/** Tags with a digit (`M2`, `L2`, `A0`) hold the settings and ids of authoring tools. `ES` is a copy status. */
export function isTextTag(tag: string): boolean {
  return /^[A-Z]{2}$/.test(tag) && tag !== 'ES';
}

export function isTextList(list: SmafTagList): boolean {
  return smafChunkNumber(list) !== BINARY_CODE_TYPE;
}

export function optionText({ value }: SmafTagged, codeType: number, context?: ReadContext): string {
  return unescapeOption(decodeCoded(value, codeType, context));
}

/** Every text with its tag, those of the optional data first. */
function* textsOf(document: SmafDocument, context?: ReadContext): Generator<[string, string]> {
  const optional = smafGroup(document, 'OPDA');
  for (const list of smafChunks(optional, 'tagList').filter(isTextList)) {
    for (const { tag, value } of list.items) {
      if (isTextTag(tag)) yield [tag, decodeCoded(value, smafChunkNumber(list), context)];
    }
  }
  const { codeType = 0, options = [] } = smafChunks(document, 'contentsInfo').at(0) ?? {};
  // FFmpeg writes the option list of CNTI straight into OPDA.
  const bare = smafChunks(optional, 'junk').flatMap(({ bytes }) => readOptions(bytes, codeType).options);
  for (const option of [...options, ...bare]) {
    if (isTextTag(option.tag)) yield [option.tag, optionText(option, codeType, context)];
  }
}

export function metadataOf(document: SmafDocument, context?: ReadContext): Metadata {
  const metadata: Metadata = {};
  for (const [tag, stored] of textsOf(document, context)) {
    const text = stored.split('\0', 1)[0].trim();
    const field = TAG_FIELDS[tag];
    if (text && field) metadata[field] ??= text;
    else if (text) (metadata.extra ??= {})[tag] ??= text;
  }
  return metadata;
}

export function rightsOf(info: Pick<SmafContentsInfo, 'copyStatus' | 'copyCount'> | undefined): Rights {
  const forbids = (right: keyof typeof COPY_BITS): boolean => ((info?.copyStatus ?? 0) & COPY_BITS[right]) > 0;
  const rights = { noTransfer: forbids('noTransfer'), noSave: forbids('noSave'), noEdit: forbids('noEdit') };
  return info ? { ...rights, copyCount: info.copyCount } : rights;
}
