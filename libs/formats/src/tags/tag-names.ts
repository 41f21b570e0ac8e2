import type { Metadata, MetadataField } from '../song/index.js';

/** The album has no field of its own in `Metadata`, and is kept in `extra`. */
export type TagField = MetadataField | 'album';

export type TagScheme = 'id3' | 'vorbis' | 'mp4';

/** What each field is called in ID3v2, in Vorbis comments and in MP4. The first name is the one that is written. */
export const TAG_NAMES: Readonly<Record<TagField, Record<TagScheme, readonly string[]>>> = {
  title: { id3: ['TIT2', 'TT2'], vorbis: ['TITLE'], mp4: ['©nam'] },
  artist: { id3: ['TPE1', 'TP1'], vorbis: ['ARTIST'], mp4: ['©ART'] },
  album: { id3: ['TALB', 'TAL'], vorbis: ['ALBUM'], mp4: ['©alb'] },
  composer: { id3: ['TCOM', 'TCM'], vorbis: ['COMPOSER'], mp4: ['©wrt'] },
  lyricist: { id3: ['TEXT', 'TXT'], vorbis: ['LYRICIST'], mp4: ['LYRICIST'] },
  arranger: { id3: ['TPE4', 'TP4'], vorbis: ['ARRANGER'], mp4: ['ARRANGER'] },
  copyright: { id3: ['TCOP', 'TCR'], vorbis: ['COPYRIGHT'], mp4: ['cprt', '©cpy'] },
  genre: { id3: ['TCON', 'TCO'], vorbis: ['GENRE'], mp4: ['©gen'] },
  comment: { id3: ['COMM', 'COM'], vorbis: ['COMMENT', 'DESCRIPTION'], mp4: ['©cmt'] },
  language: { id3: ['TLAN', 'TLA'], vorbis: ['LANGUAGE'], mp4: ['LANGUAGE'] },
  date: { id3: ['TYER', 'TDRC', 'TYE'], vorbis: ['DATE', 'YEAR'], mp4: ['©day'] },
  vendor: { id3: ['TPUB', 'TPB'], vorbis: ['LABEL', 'ORGANIZATION', 'PUBLISHER'], mp4: ['LABEL', '©pub'] },
  isrc: { id3: ['TSRC', 'TRC'], vorbis: ['ISRC'], mp4: ['ISRC'] },
};

const FIELDS = Object.keys(TAG_NAMES) as TagField[];
const MOST_TEXTS = 200;

export type NamedText = [name: string, text: string];

/** Texts under a scheme's names. Several of one field are joined, and those with no field go to `extra`. */
export function metadataOf(scheme: TagScheme, texts: readonly NamedText[]): Metadata {
  const known = new Map<string, Set<string>>();
  const extra = new Map<string, Set<string>>();
  for (const [name, text] of texts.slice(0, MOST_TEXTS)) {
    const values = text.split('\0').flatMap((value) => value.replace(/^\ufeff/, '').trim() || []);
    if (values.length === 0) continue;
    // Taggers keep what a scheme has no name for under its Vorbis name.
    const field =
      FIELDS.find((each) => TAG_NAMES[each][scheme].includes(name)) ??
      FIELDS.find((each) => TAG_NAMES[each].vorbis.includes(name.toUpperCase()));
    const table = field && field !== 'album' ? known : extra;
    table.set(field ?? name, new Set([...(table.get(field ?? name) ?? []), ...values]));
  }
  const joined = (table: typeof known): Record<string, string> =>
    Object.fromEntries(
      [...table].map(([name, values]) => [name, [...values].slice(0, name === 'date' ? 1 : undefined).join('; ')]),
    );
  return { ...joined(known), ...(extra.size > 0 && { extra: joined(extra) }) };
}
