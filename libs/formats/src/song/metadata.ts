/** The fields of `Metadata`. */
// prettier-ignore
export const METADATA_FIELDS = [
  'title', 'artist', 'composer', 'lyricist', 'arranger', 'copyright', 'genre', 'comment', 'language', 'date', 'vendor',
  'isrc',
] as const;

/** The name of a field of `Metadata`. */
export type MetadataField = (typeof METADATA_FIELDS)[number];

/** Text about the song, in Unicode. */
export type Metadata = Partial<Record<MetadataField, string>> & {
  /** Text with no field of its own, under the name that its format gives it. */
  extra?: Record<string, string>;
};

/** A cover picture: a JPEG or a PNG. */
export interface Artwork {
  mediaType: string;
  bytes: Uint8Array;
}

/** What a file says about its music. */
export interface Tags {
  metadata: Metadata;
  artwork?: Artwork;
}

/** Copy restrictions, as a file states them. */
export interface Rights {
  noTransfer: boolean;
  noSave: boolean;
  noEdit: boolean;
  /** Times that the file has been copied. */
  copyCount?: number;
}

/** Whether the file forbids passing it on, saving it or editing it. */
export function isRestricted(rights: Rights): boolean {
  return rights.noTransfer || rights.noSave || rights.noEdit;
}
