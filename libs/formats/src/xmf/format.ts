import type { Format, ListedEvent, Summary } from '../core/index.js';
import { smfFormat } from '../smf/index.js';
import type { Song } from '../song/index.js';
import { xmfTree } from './describe.js';
import type { XmfDocument } from './document.js';
import { withXmfMetadata } from './edit.js';
import { MOBILE_FILE_TYPE, statedFormat, xmfFileType } from './fields.js';
import { isXmf, readXmf } from './reader.js';
import { xmfResources } from './resolve.js';
import { xmfSequence, xmfToSong } from './to-song.js';
import { writeXmf } from './writer.js';

function summarise(document: XmfDocument, song: Song): Summary {
  const type = xmfFileType(document);
  const { smf, name } = xmfSequence(document);
  const inner = smfFormat.summarise(smf, song);
  const resources = xmfResources(document).map((resource) => ({
    name: resource.name,
    format: statedFormat(resource.node) ?? resource.contents?.body.kind,
    packed: resource.contents?.packing !== undefined,
    preload: resource.preload,
  }));
  return {
    ...inner,
    variant: type === MOBILE_FILE_TYPE ? 'mxmf' : `xmf${type ?? ''}`,
    details: { version: document.version, resources, sequence: { name, variant: inner.variant, ...inner.details } },
  };
}

/** The events of the SMF that plays, and then of any others, whose tracks are named after their resource. */
function* listEvents(document: XmfDocument): Generator<ListedEvent> {
  const { smf } = xmfSequence(document);
  yield* smfFormat.events(smf);
  const listed = new Set([smf]);
  for (const [index, { contents, name }] of xmfResources(document).entries()) {
    if (contents?.body.kind !== 'smf' || listed.has(contents.body.smf)) continue;
    listed.add(contents.body.smf);
    for (const event of smfFormat.events(contents.body.smf))
      yield { ...event, track: `${name ?? index}/${event.track}` };
  }
}

/** XMF 1.00, 1.01 and 2.00: Types 0 and 1, and Mobile XMF. */
export const xmfFormat: Format<XmfDocument> = {
  name: 'xmf',
  recognises: isXmf,
  read: readXmf,
  write: writeXmf,
  toSong: xmfToSong,
  summarise,
  tree: xmfTree,
  events: listEvents,
  withMetadata: withXmfMetadata,
};
