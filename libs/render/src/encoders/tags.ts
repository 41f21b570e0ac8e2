import type { Metadata } from '#formats';

/** The tags that all three audio formats carry. */
export type AudioTags = Pick<Metadata, 'title' | 'artist' | 'composer' | 'copyright' | 'genre' | 'date' | 'comment'>;

/** What each tag is called in ID3v2.3 and in Vorbis comments. */
const TAG_NAMES: Record<keyof AudioTags, { id3: string; vorbis: string }> = {
  title: { id3: 'TIT2', vorbis: 'TITLE' },
  artist: { id3: 'TPE1', vorbis: 'ARTIST' },
  composer: { id3: 'TCOM', vorbis: 'COMPOSER' },
  copyright: { id3: 'TCOP', vorbis: 'COPYRIGHT' },
  genre: { id3: 'TCON', vorbis: 'GENRE' },
  date: { id3: 'TYER', vorbis: 'DATE' },
  comment: { id3: 'COMM', vorbis: 'COMMENT' },
};

export const TAG_FIELDS = Object.keys(TAG_NAMES) as (keyof AudioTags)[];

/** A file can hold megabytes of text, which a preview has no use for. */
const MAX_TAG_CHARACTERS = 1000;

/** The tags that have text. A NUL would end the text early in RIFF and in ID3. */
export function storedTags(tags: AudioTags): AudioTags {
  const entries = TAG_FIELDS.map((field) => {
    const characters = [...(tags[field] ?? '').slice(0, 2 * MAX_TAG_CHARACTERS)].slice(0, MAX_TAG_CHARACTERS);
    return [field, characters.join('').replaceAll('\0', ' ').trim()];
  });
  return Object.fromEntries(entries.filter(([, text]) => text)) as AudioTags;
}

/** The stored tags under a scheme's names. */
export function namedTags(tags: AudioTags, scheme: 'id3' | 'vorbis'): { name: string; text: string }[] {
  return Object.entries(storedTags(tags)).map(([field, text]) => ({
    name: TAG_NAMES[field as keyof AudioTags][scheme],
    text,
  }));
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}
