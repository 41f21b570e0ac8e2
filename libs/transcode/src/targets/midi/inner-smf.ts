import {
  isFormat,
  isRestricted,
  type Metadata,
  METADATA_FIELDS,
  type ParsedFile,
  rmidFormat,
  type SmfDocument,
  smfFormat,
  smfToSong,
  withOriginalLayout,
  withoutPreamble,
  xmfFormat,
  xmfSequence,
} from '#formats';
import type { Losses } from '../../codes.js';

/** The SMF that a file is, or that it plays. */
export function innerSmf(file: ParsedFile): SmfDocument | undefined {
  if (isFormat(file, smfFormat)) return file.document;
  if (isFormat(file, rmidFormat)) return file.document.smf;
  if (!isFormat(file, xmfFormat)) return undefined;
  const { smf, node } = xmfSequence(file.document);
  return withOriginalLayout(smf, node);
}

/**
 * The file's SMF, with the metadata that its container or side files gave it, if it then is the whole song. It is not
 * where a bank or another file supplies sounds, lyrics or restrictions.
 */
export function standaloneSmf(file: ParsedFile, losses: Losses): SmfDocument | undefined {
  const [inner, { song }] = [innerSmf(file), file];
  const document = inner && withoutPreamble(inner);
  if (!document || song.clips.length > 0 || song.instruments.some(({ zones }) => zones.length > 0)) return undefined;
  const alone = smfToSong(document);
  const hasSameWords = alone.lyrics.length === song.lyrics.length && alone.lyrics[0]?.text === song.lyrics[0]?.text;
  if (!hasSameWords || isRestricted(alone.rights) !== isRestricted(song.rights)) return undefined;
  const added = METADATA_FIELDS.filter(
    (field) => song.metadata[field] && song.metadata[field] !== alone.metadata[field],
  );
  const changes: Metadata = Object.fromEntries(added.map((field) => [field, song.metadata[field]]));
  const extras = Object.keys(song.metadata.extra ?? {}).filter(
    (name) => !Object.hasOwn(alone.metadata.extra ?? {}, name),
  );
  losses.add('content-omitted', `The container's own fields (${extras.join(', ')}) were left out`, extras.length);
  for (const { what, count } of song.omissions) {
    const isKept = alone.omissions.some((omission) => omission.what === what);
    if (!isKept) losses.add('content-omitted', `The ${what} were left out`, count);
  }
  return added.length > 0 ? smfFormat.withMetadata(document, changes, losses) : document;
}
