import { artworkOf, type Loss, LossLog, type Metadata, METADATA_FIELDS, type ParsedFile, type Song } from '#formats';
import type { TargetDescriptor } from '#media';
import { LARGEST_INHERITED_ARTWORK } from '#render';
import type { Losses } from './codes.js';

/** A source with its metadata replaced. */
export interface Retitled {
  file: ParsedFile;
  /** False where the format cannot be edited, so that only the song has the new text. */
  documentIsCurrent: boolean;
  /** What editing the document lost. */
  losses: Loss[];
}

function changesTo(song: Song, metadata: Metadata): Metadata {
  const changed = METADATA_FIELDS.filter((field) => metadata[field] !== undefined);
  return Object.fromEntries(
    changed.flatMap((field) => (metadata[field] === (song.metadata[field] ?? '') ? [] : [[field, metadata[field]]])),
  );
}

/** Puts the caller's metadata over the song's. An empty string removes a field. */
export function withMetadata(song: Song, metadata: Metadata = {}): Song {
  const merged = { ...song.metadata, ...changesTo(song, metadata) };
  for (const field of METADATA_FIELDS) if (merged[field] === '') delete merged[field];
  return { ...song, metadata: merged };
}

/** Does the same to a file: to its song and, where the format allows, to its document and bytes. */
export function retitle(file: ParsedFile, metadata: Metadata = {}): Retitled {
  const { format } = file;
  const changes = changesTo(file.song, metadata);
  if (Object.keys(changes).length === 0) return { file, documentIsCurrent: true, losses: [] };
  const song = withMetadata(file.song, changes);
  // A copy would read the bytes of a recording that is not in memory.
  if (!format.withMetadata)
    return { file: Object.assign(Object.create(file) as ParsedFile, { song }), documentIsCurrent: false, losses: [] };
  const losses = new LossLog();
  const document = format.withMetadata(file.document, changes, losses);
  return {
    file: { ...file, song, document, bytes: format.write(document) },
    documentIsCurrent: true,
    losses: losses.list(),
  };
}

/** The song with the cover that the result is to have: the caller's, or else its own. */
export function withArtwork(
  song: Song,
  { holdsArtwork }: TargetDescriptor,
  given?: Uint8Array | null,
): { song: Song; losses: Loss[] } {
  const losses: Losses = new LossLog();
  let { artwork } = song;
  if (holdsArtwork && given !== undefined) artwork = given ? artworkOf(given) : undefined;
  else if (artwork && (!holdsArtwork || artwork.bytes.length > LARGEST_INHERITED_ARTWORK)) {
    losses.add(
      'artwork-dropped',
      holdsArtwork ? 'The cover is too large for a ringtone' : 'The target has no place for a cover',
    );
    artwork = undefined;
  }
  return { song: artwork === song.artwork ? song : { ...song, artwork }, losses: losses.list() };
}
