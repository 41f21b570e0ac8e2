import type { AudioTags } from '../preview/options.js';

/** What each tag is called in a RIFF INFO list, in ID3v2.3 and in Vorbis comments. */
const TAG_NAMES: Record<keyof AudioTags, { riff: string; id3: string; vorbis: string }> = {
  title: { riff: 'INAM', id3: 'TIT2', vorbis: 'TITLE' },
  artist: { riff: 'IART', id3: 'TPE1', vorbis: 'ARTIST' },
  composer: { riff: 'IMUS', id3: 'TCOM', vorbis: 'COMPOSER' },
  copyright: { riff: 'ICOP', id3: 'TCOP', vorbis: 'COPYRIGHT' },
  genre: { riff: 'IGNR', id3: 'TCON', vorbis: 'GENRE' },
  date: { riff: 'ICRD', id3: 'TYER', vorbis: 'DATE' },
  comment: { riff: 'ICMT', id3: 'COMM', vorbis: 'COMMENT' },
};

export const TAG_FIELDS = Object.keys(TAG_NAMES) as (keyof AudioTags)[];

/** A file can hold megabytes of text, which a preview has no use for. */
const MAX_TAG_CHARACTERS = 1000;

/** The tags that have text, under a scheme's names. A NUL would end the text early in two of the schemes. */
export function namedTags(tags: AudioTags, scheme: 'riff' | 'id3' | 'vorbis'): { name: string; text: string }[] {
  return TAG_FIELDS.flatMap((field) => {
    const characters = [...(tags[field] ?? '').slice(0, 2 * MAX_TAG_CHARACTERS)].slice(0, MAX_TAG_CHARACTERS);
    const text = characters.join('').replaceAll('\0', ' ').trim();
    return text ? [{ name: TAG_NAMES[field][scheme], text }] : [];
  });
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}
