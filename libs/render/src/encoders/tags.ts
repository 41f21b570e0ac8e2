import {
  type Artwork,
  ByteWriter,
  FRONT_COVER,
  type Metadata,
  PICTURE_COMMENT,
  TAG_NAMES,
  type TagScheme,
} from '#formats';

/** The tags that audio formats carry. WAV has no place for the last two. */
export interface AudioTags extends Pick<
  Metadata,
  'title' | 'artist' | 'composer' | 'copyright' | 'genre' | 'date' | 'comment' | 'isrc'
> {
  album?: string;
}

// prettier-ignore
export const TAG_FIELDS: readonly (keyof AudioTags)[] = [
  'title', 'artist', 'composer', 'copyright', 'genre', 'date', 'comment', 'isrc', 'album',
];

/** A file can hold megabytes of text, which a preview has no use for. */
const MAX_TAG_CHARACTERS = 1000;

/** A master's cover can be larger than a whole ringtone. Past this size, a short file does not inherit it. */
export const LARGEST_INHERITED_ARTWORK = 2 ** 19;

/** What a file says about its music. */
export interface Labelling {
  tags: AudioTags;
  artwork?: Artwork;
  /** More Vorbis comments, as `NAME=text`. */
  comments?: readonly string[];
}

/** A song's own tags, under those that are given. */
export function tagsOf(metadata: Metadata, given: AudioTags = {}): AudioTags {
  const defined = Object.entries(given).filter(([, text]) => text !== undefined);
  return { ...metadata, album: metadata.extra?.album, ...Object.fromEntries(defined) };
}

/** The tags that have text. A NUL would end the text early in RIFF and in ID3. */
export function storedTags(tags: AudioTags): AudioTags {
  const entries = TAG_FIELDS.map((field) => {
    const characters = [...(tags[field] ?? '').slice(0, 2 * MAX_TAG_CHARACTERS)].slice(0, MAX_TAG_CHARACTERS);
    return [field, characters.join('').replaceAll('\0', ' ').trim()];
  });
  return Object.fromEntries(entries.filter(([, text]) => text)) as AudioTags;
}

/** The stored tags under a scheme's names. */
export function namedTags(tags: AudioTags, scheme: TagScheme): { name: string; text: string }[] {
  return Object.entries(storedTags(tags)).map(([field, text]) => ({
    name: TAG_NAMES[field as keyof AudioTags][scheme][0],
    text: text as string,
  }));
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** FLAC's picture block. The size, depth and colours may be left unstated. */
export function pictureBlock({ mediaType, bytes }: Artwork): Uint8Array {
  const block = new ByteWriter().u32be(FRONT_COVER).u32be(mediaType.length).tag(mediaType);
  return block.bytes(new Uint8Array(20)).u32be(bytes.length).bytes(bytes).finish();
}

function base64(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += 4096) binary += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return btoa(binary);
}

/** The comment list of Vorbis, Opus and FLAC. */
export function commentList({ tags, artwork, comments = [] }: Labelling): Uint8Array {
  const texts = [
    ...comments,
    ...namedTags(tags, 'vorbis').map(({ name, text }) => `${name}=${text}`),
    ...(artwork ? [`${PICTURE_COMMENT}=${base64(pictureBlock(artwork))}`] : []),
  ];
  const vendor = utf8('Carillon');
  const list = new ByteWriter().u32le(vendor.length).bytes(vendor).u32le(texts.length);
  for (const comment of texts.map(utf8)) list.u32le(comment.length).bytes(comment);
  return list.finish();
}
