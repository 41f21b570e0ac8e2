import { tagAt } from '../core/byte-reader.js';
import type { Metadata, MetadataField } from '../song/metadata.js';
import { encodeText } from '../text/index.js';
import { decodeIn, encodingOf, languageNamed } from './languages.js';

// prettier-ignore
const COMMON_ITEMS = [
  'date', 'country', 'category', 'beat', 'melodyProgram', 'vocalType', 'composer', 'lyricist', 'arranger', 'performer',
  'programmer', 'keywords',
] as const;
const LOCAL_ITEMS = ['language', 'songName', 'composer', 'lyricist', 'arranger', 'performer', 'programmer'] as const;

type Item = (typeof COMMON_ITEMS)[number] | (typeof LOCAL_ITEMS)[number];

/** An information header (XF 2.03, section 2.2): `XFhd`, in ASCII, or `XFln`, in its own language. */
export type XfHeader = { type: 'xfCommonHeader' | 'xfLanguageHeader' } & Partial<Record<Item, string>>;

const FORMS = {
  xfCommonHeader: { id: 'XFhd', items: COMMON_ITEMS as readonly Item[] },
  xfLanguageHeader: { id: 'XFln', items: LOCAL_ITEMS as readonly Item[] },
};

/** The items that have a metadata field. The others are kept under their own names in `extra`. */
const FIELDS: Partial<Record<Item, MetadataField>> = {
  songName: 'title',
  performer: 'artist',
  composer: 'composer',
  lyricist: 'lyricist',
  arranger: 'arranger',
  category: 'genre',
  date: 'date',
};

export function isXfHeader(data: Uint8Array): boolean {
  return /^XF(hd|ln):/.test(tagAt(data, 0, 5));
}

/** The header in a text event, if it is one. `decode` reads text whose header declares no language. */
export function decodeXfHeader(data: Uint8Array, decode: (bytes: Uint8Array) => string): XfHeader | undefined {
  if (!isXfHeader(data)) return undefined;
  const [id, code] = tagAt(data, 0, 16).split(':');
  const header: XfHeader = { type: id === 'XFhd' ? 'xfCommonHeader' : 'xfLanguageHeader' };
  const language = id === 'XFln' ? languageNamed(code) : undefined;
  const values = (language ? decodeIn(language, data) : decode(data)).replaceAll('\0', '').split(':').slice(1);
  FORMS[header.type].items.forEach((item, index) => {
    if (values[index]?.trim()) header[item] = values[index].trim();
  });
  return header;
}

/** The data of the text event. XF has no escape for a colon within an item, so one becomes a semicolon. */
export function encodeXfHeader(header: XfHeader): Uint8Array {
  const { id, items } = FORMS[header.type];
  const text = [id, ...items.map((item) => header[item]?.replaceAll(':', ';') ?? '')].join(':');
  return encodeText(text, encodingOf(languageNamed(header.language ?? '') ?? 'L1'));
}

/** Takes out the readings and ruby, which are kana in brackets. */
function withoutReadings(text: string): string {
  return text.replace(/ ?[([][\p{Script=Hiragana}\p{Script=Katakana}ー・\s]+[)\]]/gu, '').trim();
}

function displayed(item: Item, value: string, language?: string): string {
  if (item === 'date') return /^\d{4}\/\d*\/\d*$/.test(value) ? value.split('/').filter(Boolean).join('-') : value;
  const plain = withoutReadings(value);
  // In a Japanese song name, where letters are full width, a slash breaks the line.
  return item === 'songName' && language === 'JP' ? plain.replace(/(?<![!-~]) ?\/ ?(?![!-~])/g, ' ') : plain;
}

/** What a header says about the song. */
export function metadataOfXfHeader(header: XfHeader): Metadata {
  const metadata: Metadata = {};
  for (const item of FORMS[header.type].items) {
    const value = item === 'language' ? '' : displayed(item, header[item] ?? '', header.language);
    if (value === '' || value === '-') continue;
    const field = FIELDS[item];
    if (field) metadata[field] = value;
    else metadata.extra = { ...metadata.extra, [item]: value };
  }
  return metadata;
}

function storedDate(date: string): string {
  const [, year, month = '', day = ''] = /^(\d{4})(?:-(\d\d))?(?:-(\d\d))?$/.exec(date) ?? [];
  return year ? `${year}/${month}/${day}` : date;
}

/** The header with the items that `metadata` gives replaced, each passed through `spell`. */
export function xfHeaderWith(header: XfHeader, metadata: Metadata, spell: (text: string) => string): XfHeader {
  const changed = { ...header };
  for (const item of FORMS[header.type].items) {
    const field = FIELDS[item];
    const value = field ? metadata[field] : item === 'language' ? undefined : metadata.extra?.[item];
    if (value !== undefined) changed[item] = spell(item === 'date' ? storedDate(value) : value);
  }
  return changed;
}
