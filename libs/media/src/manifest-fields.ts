/** What a manifest's column can stand for. Any other column becomes a custom field. */
// prettier-ignore
export const MANIFEST_FIELDS = [
  'file', 'sku', 'title', 'artist', 'composer', 'genre', 'tags', 'language', 'isrc', 'copyright', 'price', 'currency',
  'territories', 'availableFrom', 'availableUntil', 'sideFiles', 'excludedTerritories', 'publication', 'provider', 'label',
  'album', 'upc', 'versionTitle', 'explicit', 'artwork', 'lyricist', 'arranger', 'embargo', 'takedown', 'action',
] as const;

export type ManifestField = (typeof MANIFEST_FIELDS)[number];

/** All that a column can be said to mean. */
export const COLUMN_ROLES = [...MANIFEST_FIELDS, 'custom', 'ignore'] as const;
