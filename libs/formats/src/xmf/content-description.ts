import { FormatError } from '../core/index.js';
import type { ManagedId, XmfNode } from './document.js';
import { binaryValue, findField, XmfField } from './fields.js';
import { readManagedId, writeManagedId } from './managed-id.js';
import type { QuantityReader, QuantityWriter } from './quantities.js';

/** The standard playback resources, in the order of their ids. Sizes are in KiB. */
export const PLAYBACK_RESOURCES = [
  'gmVoices',
  'dlsVoices',
  'dlsVoicesWithOptions',
  'pcmMemory',
  'compressedMemory',
  'clipVoices',
  'clipMemory',
  'clipSampleRate',
  'clipMeanBitRate',
  'clipPeakBitRate',
] as const;

const CODEC_BY_TAG = 4;
const CODEC_BY_GUID = 5;

export type PlaybackResource = ManagedId | { space: 'codecTag'; id: number } | { space: 'codecGuid'; guid: string };

/** What a Mobile XMF song needs of a player. */
export type ContentDescription = {
  /** Which MIP message of the SMF it describes, from 0. */
  mipIndex: number;
  resources: { resource: PlaybackResource; group: number }[];
  /** A row for each channel in the order of that message, with the count of each resource for all channels so far. */
  rows: number[][];
};

function readResource(reader: QuantityReader): PlaybackResource {
  const type = reader.vlq();
  if (type === CODEC_BY_TAG) return { space: 'codecTag', id: reader.vlq() };
  return type === CODEC_BY_GUID ? { space: 'codecGuid', guid: reader.guid() } : readManagedId(reader, type);
}

/** Real files have leftover memory after the table, which is ignored. */
export function readContentDescription(reader: QuantityReader): ContentDescription {
  const [mipIndex, channels, length] = [reader.vlq(), reader.vlq(), reader.vlq()];
  if (channels > 0xff || length > 0xff) throw new FormatError('malformed', 'The Content Description is too large');
  const resources = Array.from({ length }, () => readResource(reader));
  return {
    mipIndex,
    resources: resources.map((resource) => ({ resource, group: reader.vlq() })),
    rows: Array.from({ length: channels }, () => Array.from({ length }, () => reader.vlq())),
  };
}

export function writeContentDescription(
  writer: QuantityWriter,
  { mipIndex, resources, rows }: ContentDescription,
): void {
  writer.vlq(mipIndex).vlq(rows.length).vlq(resources.length);
  for (const { resource } of resources) {
    if (resource.space === 'codecTag') writer.vlq(CODEC_BY_TAG).vlq(resource.id);
    else if (resource.space === 'codecGuid') writer.vlq(CODEC_BY_GUID).guid(resource.guid);
    else writeManagedId(writer, resource);
  }
  for (const count of [...resources.map(({ group }) => group), ...rows.flat()]) writer.vlq(count);
}

/** The Content Description of an SMF's node, if it has one that is whole. */
export function contentDescriptionOf(node: XmfNode): ContentDescription | undefined {
  return binaryValue(findField(node, XmfField.contentDescription), readContentDescription);
}
