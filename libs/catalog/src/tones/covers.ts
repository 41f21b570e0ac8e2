import { z } from 'zod';
import type { Derivation } from '../derivations/derivations.js';
import type { ArtworkOptions } from '../derivations/recipes.js';
import type { ObjectRef } from '../objects/objects.js';
import { digestOf } from '../storable.js';
import type { ToneRecord } from './tone-record.js';

/** Under it are the URLs that need no key, and that a CDN may cache. */
export const PUBLIC_PATH = '/p/tones';

/** Anyone can ask for these, so they are few. */
export const PUBLIC_COVER_SIZES = ['100', '300', '600', '1200'] as const;

const STAMP_DIGITS = 32;

export const coverSchema = z
  .object({
    url: z.string().describe('Takes `size`.'),
    publicUrls: z
      .record(z.enum(PUBLIC_COVER_SIZES), z.string())
      .describe('By the longest side in pixels. They need no key, and work while the tone is on sale.'),
  })
  .meta({ id: 'Cover' });

/** The part of a public URL that changes with the content, and that the tone's id does not give away. */
export function stampOf({ id, tenantId }: ToneRecord, { sha256 }: Pick<ObjectRef, 'sha256'>): string {
  return digestOf([tenantId, id, sha256]).slice(0, STAMP_DIGITS);
}

/** The file that has the tone's cover: its artwork, or else a recording with a picture in its tags. */
export function coverFileOf(tone: ToneRecord): ObjectRef | undefined {
  return tone.artwork ?? (tone.hasCover ? tone : undefined);
}

/** It depends on that file alone, so an album's tones share it, and an edit of their text keeps it. */
export function coverDerivation(
  { sha256, bytes }: ObjectRef,
  options: ArtworkOptions,
  isRecording = false,
): Derivation {
  const source = { sha256, bytes, sideFiles: [], reading: {}, metadata: {} };
  return { source, recipe: { kind: 'artwork', options: { ...options, isRecording } } };
}

export function presentCover(tone: ToneRecord): z.infer<typeof coverSchema> | null {
  const file = coverFileOf(tone);
  if (!file) return null;
  const folder = `${PUBLIC_PATH}/${tone.id}/${stampOf(tone, file)}`;
  const urls = PUBLIC_COVER_SIZES.map((size) => [size, `${folder}/artwork-${size}.jpg`]);
  return {
    url: `/v1/tones/${tone.id}/artwork.jpg`,
    publicUrls: Object.fromEntries(urls) as z.infer<typeof coverSchema>['publicUrls'],
  };
}
