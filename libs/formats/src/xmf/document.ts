import type { FormatErrorCode } from '../core/index.js';
import type { DlsDocument } from '../dls/index.js';
import type { SmfDocument } from '../smf/index.js';

/** An unpacker or a resource format, in one of the four number spaces of RP-030 5.1 and 5.3. */
export type ManagedId =
  | { space: 'standard' | 'registered'; id: number }
  | { space: 'manufacturer'; manufacturer: number[]; id: number }
  | { space: 'guid'; guid: string };

/** One step in unpacking an XMF node. */
export interface XmfUnpacker {
  id: ManagedId;
  /** 0 where the file leaves it open. */
  decodedSize: number;
}

/** An entry of the MetaDataTypesTable, to which international contents refer by `type`. */
export interface XmfMetaDataType {
  type: number;
  stringFormat: number;
  /** Such as `en` or `fr-ca`. */
  language: string;
}

export type XmfFieldContents =
  /** A flag has no `stringFormat` and no data. */
  | { kind: 'universal'; stringFormat?: number; data: Uint8Array }
  | { kind: 'international'; versions: { type: number; data: Uint8Array }[] };

/** One field of an XMF node's metadata. */
export interface XmfMetaDatum {
  /** A standard field's number, or a custom field's name. */
  field: number | string;
  contents: XmfFieldContents;
}

/** Why a resource cannot be used: the refusal to give if the song needs it. */
export interface XmfProblem {
  code: FormatErrorCode;
  message: string;
}

/** What an XMF node holds, once it is unpacked. */
export type XmfBody =
  | { kind: 'folder'; nodes: XmfNode[]; stray?: Uint8Array }
  | { kind: 'smf'; smf: SmfDocument }
  | { kind: 'dls'; dls: DlsDocument }
  /** A custom resource, or with a `problem`, one that is broken or cannot be unpacked. */
  | { kind: 'data'; bytes: Uint8Array; problem?: XmfProblem };

/** A resource or a folder, wherever it is stored. */
export interface XmfContents {
  /** Where it was read. References name it by this number, and the writer follows it if it moves. */
  offset: number;
  body: XmfBody;
  /** Set where the body is stored with zlib. Offsets inside the body then count from its unpacked start. */
  packing?: {
    layers: number;
    /** No two compressors give the same stream, so the one that was read is used while the body still writes `unpacked`. */
    stream?: { packed: Uint8Array; unpacked: Uint8Array };
  };
}

/** RP-030 2.2.1.2.1. `supplied` is what the URI was found to be among the side files. */
export type XmfReference =
  | { type: 'inLine'; contents: XmfContents }
  | { type: 'inFileResource' | 'inFileNode'; offset: number }
  | { type: 'externalFile'; uri: string; supplied?: XmfContents }
  | { type: 'externalResource'; uri: string; supplied?: XmfDocument }
  | { type: 'externalNodeId'; uri: string; nodeId: number; supplied?: XmfDocument }
  | { type: 'unknown'; id: number };

/** The reference types in the order of their ids, from 1. */
export const REFERENCE_TYPES = [
  'inLine',
  'inFileResource',
  'inFileNode',
  'externalFile',
  'externalResource',
  'externalNodeId',
] as const;

/** A file or folder in an XMF tree. */
export interface XmfNode {
  /** As for `XmfContents`. */
  offset: number;
  /** The bytes that it took where it was read. */
  size?: number;
  /** 0 for a file. The writer counts the nodes of an in-line folder itself. */
  itemCount: number;
  metaData: XmfMetaDatum[];
  /** The end of the meta-data, where that is no whole item. */
  strayMetaData?: Uint8Array;
  unpackers: XmfUnpacker[];
  /** What follows the unpackers in the header, or `even` for the zero byte that Mobile XMF puts before an odd offset. */
  padding?: Uint8Array | 'even';
  reference: XmfReference;
  /** What follows a reference to another place. */
  stray?: Uint8Array;
  /** The bytes that each quantity took, in file order: a writer may use more than it needs. */
  widths?: number[];
}

/** Something stored outside the tree. */
export type XmfBlock =
  { kind: 'node'; node: XmfNode } | { kind: 'contents'; contents: XmfContents } | { kind: 'stray'; bytes: Uint8Array };

/** An XMF file. Lengths and offsets are worked out on writing. */
export interface XmfDocument {
  version: string;
  /** In the header from version 2.00. */
  fileType?: { type: number; revision: number };
  metaDataTypes: XmfMetaDataType[];
  beforeTree: XmfBlock[];
  root: XmfNode;
  afterTree: XmfBlock[];
  /** TreeEnd is the offset after the tree, not that of its last byte. */
  treeEndIsExclusive?: boolean;
  /** The file ended before the length that its header states. */
  cutShort?: boolean;
  /** What follows the length that the header states. */
  trailing?: Uint8Array;
  widths?: number[];
}
