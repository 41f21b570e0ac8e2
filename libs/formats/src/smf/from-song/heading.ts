import { isRestricted, type Metadata, METADATA_FIELDS } from '../../song/metadata.js';
import type { Song } from '../../song/song.js';
import { canEncode, encodeText, toAscii } from '../../text/index.js';
import {
  decodeXfHeader,
  encodeXfHeader,
  metadataOfXfHeader,
  type XfHeader,
  xfHeaderWith,
} from '../../xf/information.js';
import { decodeIn, languageFor } from '../../xf/languages.js';
import type { SmfLosses } from '../codes.js';
import { isStockTrackName, type Label, labelled, spellRestrictions } from '../conventions.js';
import type { TrackDraft } from '../draft.js';
import { mergeMetadata } from '../to-song/metadata.js';

/** SMF names no encoding. UTF-8 holds everything, is ASCII where that will do, and cannot be mistaken for another. */
export function utf8(text: string): Uint8Array {
  return encodeText(text, 'utf-8');
}

/** The common header, and one in the song's own language where ASCII will not do. */
export function xfHeadersFor(metadata: Metadata): Uint8Array[] {
  const common = xfHeaderWith({ type: 'xfCommonHeader' }, metadata, (text) => toAscii(text).trim());
  const local = xfHeaderWith({ type: 'xfLanguageHeader' }, metadata, (text) => text);
  const text = Object.values(local).join('');
  const headers: XfHeader[] = canEncode(text, 'ascii') ? [common] : [common, { ...local, language: languageFor(text) }];
  return headers.map(encodeXfHeader);
}

function heldByHeaders(headers: readonly Uint8Array[]): Metadata {
  const decoded = headers.flatMap((data) => decodeXfHeader(data, (bytes) => decodeIn('L1', bytes)) ?? []);
  return mergeMetadata(decoded.map(metadataOfXfHeader));
}

/** The labelled texts for whatever in `metadata` differs from what other events hold. */
export function labelsFor(metadata: Metadata, held: Metadata): [Label, string][] {
  const fields = METADATA_FIELDS.map((field): [Label, string?, string?] => [field, metadata[field], held[field]]);
  const extras = Object.entries(metadata.extra ?? {}).map(([name, value]): [Label, string?, string?] => [
    `x-${name.replace(/[:\n]/g, ' ')}`,
    value,
    held.extra?.[name],
  ]);
  return [...fields, ...extras].flatMap(([label, value, stored]) =>
    value && value !== stored ? [[label, value]] : [],
  );
}

/** The sequence name and the copyright notice, which open the first track. XF wants the name in ASCII. */
export function writeName({ title, copyright }: Metadata, track: TrackDraft, xf: boolean): Metadata {
  const name = xf && title ? toAscii(title).trim() : title;
  if (copyright) track.meta(0, { type: 'copyright', data: utf8(copyright) });
  if (name) track.meta(0, { type: 'trackName', data: utf8(name) });
  return { copyright, ...(name && !isStockTrackName(name) && { title: name }) };
}

/** The rest of the metadata: in XF's headers if asked, and as labelled text where nothing else has room for it. */
export function writeMetadata(metadata: Metadata, named: Metadata, track: TrackDraft, xf: boolean): void {
  const headers = xf ? xfHeadersFor(metadata) : [];
  const labels = labelsFor(metadata, mergeMetadata([named, heldByHeaders(headers)]));
  for (const data of [...headers, ...labels.map(([label, value]) => utf8(labelled(label, value)))]) {
    track.meta(0, { type: 'text', data });
  }
}

/** Notes what a handset would act on and an SMF player cannot, so that a later conversion can restore it. */
export function writeHandsetFlags(
  song: Song,
  slots: ReadonlyMap<number, number>,
  track: TrackDraft,
  losses: SmfLosses,
): void {
  const note = (label: Label, value: string): void =>
    track.meta(0, { type: 'text', data: utf8(labelled(label, value)) });
  if (isRestricted(song.rights)) {
    const restrictions = spellRestrictions(song.rights);
    note('restrictions', restrictions);
    losses.add('rights-not-enforced', `The copy restrictions (${restrictions}) are only noted as text`);
  }
  for (const [label, flag] of [['vibration', 'vibrates'] as const, ['lights', 'lights'] as const]) {
    const flagged = [...slots].filter(([part]) => song.parts[part][flag] && song.parts[part].role !== 'vibrator');
    if (flagged.length > 0) note(label, flagged.map(([, slot]) => slot + 1).join(', '));
    losses.add('effects-not-played', `The ${label} that followed a part is only noted as text`, flagged.length);
  }
}
