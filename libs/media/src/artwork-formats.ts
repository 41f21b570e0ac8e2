/** What a cover can be resized to, by extension. */
export const ARTWORK_MEDIA_TYPES = { jpg: 'image/jpeg', png: 'image/png', webp: 'image/webp' } as const;

export type ArtworkFormat = keyof typeof ARTWORK_MEDIA_TYPES;
