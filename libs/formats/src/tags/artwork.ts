import { tagAt } from '../core/index.js';
import type { Artwork, Tags } from '../song/index.js';

/** The kind of picture, as ID3 and FLAC number them. */
export const FRONT_COVER = 3;

export interface Picture {
  kind: number;
  bytes: Uint8Array;
}

const SIGNATURES: readonly [RegExp, string][] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG/, 'image/png'],
];

/** A JPEG or PNG as artwork, judged by content. */
export function artworkOf(bytes: Uint8Array): Artwork | undefined {
  const mediaType = SIGNATURES.find(([signature]) => signature.test(tagAt(bytes, 0)))?.[1];
  return mediaType === undefined ? undefined : { mediaType, bytes };
}

/** The front cover, or else the first picture. */
export function coverAmong(pictures: readonly Picture[]): Artwork | undefined {
  const covers = pictures.filter(({ kind }) => kind === FRONT_COVER);
  return [...covers, ...pictures].flatMap(({ bytes }) => artworkOf(bytes) ?? []).at(0);
}

/** What `first` says, and from `second` what it leaves out. */
export function mergeTags(first: Tags, second: Tags): Tags {
  const extra = { ...second.metadata.extra, ...first.metadata.extra };
  const metadata = { ...second.metadata, ...first.metadata, ...(Object.keys(extra).length > 0 && { extra }) };
  return { metadata, artwork: first.artwork ?? second.artwork };
}
