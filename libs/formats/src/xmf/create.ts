import { type DlsDocument, dlsLevel } from '../dls/document.js';
import type { SmfDocument } from '../smf/index.js';
import type { Metadata } from '../song/index.js';
import { type ContentDescription, writeContentDescription } from './content-description.js';
import type { XmfBody, XmfDocument, XmfMetaDatum, XmfNode } from './document.js';
import {
  asciiDatum,
  binaryDatum,
  MOBILE_FILE_TYPE,
  XMF_RESOURCE_FORMATS,
  XmfField,
  type XmfResourceFormat,
} from './fields.js';
import { writeManagedId } from './managed-id.js';
import { withTracksFirst } from './smf-layout.js';
import { metadataData } from './song-metadata.js';
import { ZLIB_UNPACKER } from './unpackers.js';

/** What goes into a new XMF file. */
export interface XmfParts {
  /** 0 and 1 are the types of RP-031, and 2 is Mobile XMF. */
  type: 0 | 1 | 2;
  smf: SmfDocument;
  dls?: DlsDocument;
  metadata?: Metadata;
  /** Pack the SMF and the bank with zlib, which version 1.01 added. Android cannot play such a file. */
  compress?: boolean;
  contentDescription?: ContentDescription;
}

const SEQUENCE_NAME = 'song.mid';
const BANK_NAME = 'bank.dls';

/** Mobile XMF states revision 1 in its header, and 0 in its root node. */
const MOBILE_HEADER = { version: '2.00', fileType: { type: MOBILE_FILE_TYPE, revision: 1 } };

const PRELOAD: XmfMetaDatum = { field: XmfField.preload, contents: { kind: 'universal', data: new Uint8Array() } };

function fileNode(
  name: string,
  format: XmfResourceFormat,
  body: XmfBody,
  more: XmfMetaDatum[],
  parts: XmfParts,
): XmfNode {
  const id = XMF_RESOURCE_FORMATS.indexOf(format);
  const isMobile = parts.type === MOBILE_FILE_TYPE;
  return {
    offset: 0,
    itemCount: 0,
    metaData: [
      ...(isMobile ? [asciiDatum(XmfField.fileName, name)] : []),
      asciiDatum(XmfField.nodeName, name),
      binaryDatum(XmfField.resourceFormat, (writer) => writeManagedId(writer, { space: 'standard', id })),
      ...more,
    ],
    unpackers: parts.compress ? [ZLIB_UNPACKER] : [],
    // Android refuses a bank at an odd offset, in every version.
    padding: isMobile || body.kind === 'dls' ? 'even' : undefined,
    reference: { type: 'inLine', contents: { offset: 0, body, packing: parts.compress ? { layers: 1 } : undefined } },
  };
}

function bankNode(dls: DlsDocument, parts: XmfParts): XmfNode {
  const body = { kind: 'dls', dls } as const;
  if (parts.type === MOBILE_FILE_TYPE) return fileNode(BANK_NAME, 'mobile-dls', body, [], parts);
  return fileNode(BANK_NAME, dlsLevel(dls) === 1 ? 'dls1' : 'dls2.1', body, [PRELOAD], parts);
}

function sequenceNode(parts: XmfParts): XmfNode {
  const { smf, notes } = withTracksFirst(parts.smf);
  const description = parts.contentDescription;
  const more = description
    ? [binaryDatum(XmfField.contentDescription, (writer) => writeContentDescription(writer, description))]
    : [];
  return fileNode(
    SEQUENCE_NAME,
    smf.header.format === 0 ? 'smf0' : 'smf1',
    { kind: 'smf', smf },
    [...more, ...notes],
    parts,
  );
}

/** One folder with the bank and then the SMF, in line: the layout that every player reads. */
export function createXmf(parts: XmfParts): XmfDocument {
  const isMobile = parts.type === MOBILE_FILE_TYPE;
  const nodes = [...(parts.dls ? [bankNode(parts.dls, parts)] : []), sequenceNode(parts)];
  const { items, types } = metadataData(parts.metadata ?? {}, []);
  const root: XmfNode = {
    offset: 0,
    itemCount: nodes.length,
    metaData: [
      binaryDatum(XmfField.fileType, (writer) => writer.vlq(parts.type).vlq(0)),
      ...(isMobile ? [] : [asciiDatum(XmfField.autostart, SEQUENCE_NAME)]),
      ...items,
    ],
    unpackers: [],
    reference: { type: 'inLine', contents: { offset: 0, body: { kind: 'folder', nodes } } },
  };
  return {
    ...(isMobile ? MOBILE_HEADER : { version: parts.compress ? '1.01' : '1.00' }),
    metaDataTypes: types,
    beforeTree: [],
    root,
    afterTree: [],
  };
}
