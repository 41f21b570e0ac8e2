import { type Metadata, METADATA_FIELDS, type MetadataField } from '../song/index.js';
import { encodeText, toAscii } from '../text/index.js';
import type { XmfMetaDataType, XmfMetaDatum } from './document.js';
import { asciiDatum, binaryValue, findField, type FieldText, StringFormat, textsOf, XmfField } from './fields.js';
import { readId3 } from './id3.js';
import type { PlacedNode } from './resolve.js';

/** XMF has standard fields for three texts. The others are custom fields, named for people to read. */
const FIELDS: Readonly<Record<MetadataField, number | string>> = {
  title: XmfField.title,
  artist: 'Artist',
  composer: 'Composer',
  lyricist: 'Lyricist',
  arranger: 'Arranger',
  copyright: XmfField.copyright,
  genre: 'Genre',
  comment: XmfField.comment,
  language: 'Language',
  date: 'Date',
  vendor: 'Vendor',
  isrc: 'ISRC',
};

const UNDETERMINED_LANGUAGE = 'und';

/** The metadata field that a datum holds, if any. */
export function metadataFieldOf({ field }: XmfMetaDatum): MetadataField | undefined {
  const folded = (name: number | string): number | string => (typeof name === 'string' ? name.toLowerCase() : name);
  return METADATA_FIELDS.find((name) => folded(FIELDS[name]) === folded(field));
}

/** With no user to ask, English is the best match, and else the first. */
function bestFirst(texts: FieldText[]): FieldText[] {
  const rank = ({ language = 'en', hidden }: FieldText): number => (hidden ? 2 : 0) + (/^en\b/i.test(language) ? 0 : 1);
  return texts.filter(({ text }) => text.trim() !== '').sort((a, b) => rank(a) - rank(b));
}

/** The texts on a path of nodes. RP-030 3.1.1: the most local wins. Versions in other languages go to `extra`. */
export function metadataOnPath(path: readonly PlacedNode[], encoding?: string): Metadata {
  const metadata: Metadata = {};
  const extra = new Map<string, string>();
  for (const { document, node } of path) {
    Object.assign(
      metadata,
      binaryValue(findField(node, XmfField.id3), ({ bytes }) => readId3(bytes)),
    );
    for (const datum of node.metaData) {
      const field = metadataFieldOf(datum);
      const name = field ?? datum.field;
      if (typeof name === 'number') continue;
      bestFirst(textsOf(datum, document.metaDataTypes, encoding)).forEach(({ text, language, hidden }, index) => {
        if (field && index === 0) metadata[field] = text.trim();
        else if (!hidden) extra.set(index === 0 ? name : `${name} (${language ?? index})`, text.trim());
      });
    }
  }
  return extra.size > 0 ? { ...metadata, extra: Object.fromEntries(extra) } : metadata;
}

function unicodeType(types: readonly XmfMetaDataType[], language: string | undefined): XmfMetaDataType {
  const tag = language && /^[a-z]{2,3}(-[a-z]{2})?$/i.test(language) ? language.toLowerCase() : UNDETERMINED_LANGUAGE;
  const known = types.find((entry) => entry.stringFormat === StringFormat.unicode && entry.language === tag);
  const next = types.reduce((highest, { type }) => Math.max(highest, type), 0) + 1;
  return known ?? { type: next, stringFormat: StringFormat.unicode, language: tag };
}

/**
 * The items for some metadata, and the types table that they need. Unicode is allowed only in international contents,
 * which come last, because some readers lose their place after them.
 */
export function metadataData(
  metadata: Metadata,
  types: XmfMetaDataType[],
): { items: XmfMetaDatum[]; types: XmfMetaDataType[] } {
  const texts = [
    ...METADATA_FIELDS.map((name) => ({ field: FIELDS[name], text: metadata[name] ?? '' })),
    ...Object.entries(metadata.extra ?? {})
      .map(([name, text]) => ({ field: toAscii(name) || 'Text', text }))
      .map(({ field, text }) => ({ field: metadataFieldOf(asciiDatum(field, '')) ? `Other ${field}` : field, text })),
  ].filter(({ text }) => text !== '');
  const isAscii = ({ text }: { text: string }): boolean => !/[^\0-\x7f]/.test(text);
  const entry = unicodeType(types, metadata.language);
  const international = texts
    .filter((each) => !isAscii(each))
    .map(({ field, text }): XmfMetaDatum => {
      const versions = [{ type: entry.type, data: encodeText(text, 'utf-16be') }];
      return { field, contents: { kind: 'international', versions } };
    });
  return {
    items: [...texts.filter(isAscii).map(({ field, text }) => asciiDatum(field, text)), ...international],
    types: international.length === 0 || types.includes(entry) ? types : [...types, entry],
  };
}
