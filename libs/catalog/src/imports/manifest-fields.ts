/** What a manifest's column can stand for. Any other column becomes a custom field. */
// prettier-ignore
export const MANIFEST_FIELDS = [
  'file', 'sku', 'title', 'artist', 'composer', 'genre', 'tags', 'language', 'isrc', 'copyright', 'price', 'currency',
  'territories', 'availableFrom', 'availableUntil', 'sideFiles',
] as const;

export type ManifestField = (typeof MANIFEST_FIELDS)[number];

/** What one row says about its tone. A field is absent when there is no such column, and null when the cell is empty. */
export interface RowFields {
  title?: string | null;
  artist?: string | null;
  composer?: string | null;
  genre?: string | null;
  language?: string | null;
  isrc?: string | null;
  copyright?: string | null;
  tags?: string[];
  price?: number | null;
  currency?: string | null;
  territories?: string[];
  /** ISO 8601 instants. */
  availableFrom?: string | null;
  availableUntil?: string | null;
  custom?: Record<string, string | null>;
}
