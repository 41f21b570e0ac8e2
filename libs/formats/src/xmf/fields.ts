import { ByteReader } from '../core/index.js';
import { rescuing } from '../riff/rescue.js';
import { decodeText, encodeText } from '../text/index.js';
import type { ManagedId, XmfDocument, XmfMetaDataType, XmfMetaDatum, XmfNode } from './document.js';
import { readManagedId } from './managed-id.js';
import { QuantityReader, QuantityWriter } from './quantities.js';

/** The standard meta-data fields: RP-030 5.2.1, RP-031 2.4, and two of Mobile XMF. */
export const XmfField = {
  fileType: 0,
  nodeName: 1,
  nodeId: 2,
  resourceFormat: 3,
  fileName: 4,
  fileExtension: 5,
  macTypeAndCreator: 6,
  mimeType: 7,
  title: 8,
  copyright: 9,
  comment: 10,
  autostart: 11,
  preload: 12,
  contentDescription: 13,
  id3: 14,
} as const;

/** The standard resource formats, in the order of their ids. */
export const XMF_RESOURCE_FORMATS = ['smf0', 'smf1', 'dls1', 'dls2', 'dls2.1', 'mobile-dls'] as const;

export type XmfResourceFormat = (typeof XMF_RESOURCE_FORMATS)[number];

export const MOBILE_FILE_TYPE = 2;

/** RP-030 3.2.2.1. Adding 1 hides the contents from the user. */
export const StringFormat = { ascii: 0, unicode: 2, compressedUnicode: 4, binary: 6 } as const;

const UNICODE_ENCODINGS: Readonly<Partial<Record<number, string>>> = {
  [StringFormat.unicode]: 'utf-16be',
  [StringFormat.compressedUnicode]: 'scsu',
};

/** One version of a field's text. */
export type FieldText = { text: string; language?: string; hidden: boolean };

/** The texts in a datum. "Extended ASCII" names no code page, so it is `encoding`, or is detected. */
export function textsOf({ contents }: XmfMetaDatum, types: readonly XmfMetaDataType[], encoding?: string): FieldText[] {
  const versions: { data: Uint8Array; stringFormat?: number; language?: string }[] =
    contents.kind === 'universal'
      ? [contents]
      : contents.versions.map(({ type, data }) => ({ data, ...typeNumbered(types, type) }));
  return versions.flatMap(({ data, stringFormat = StringFormat.ascii, language }) => {
    if (stringFormat >= StringFormat.binary) return [];
    const text = decodeText(data, UNICODE_ENCODINGS[stringFormat & ~1] ?? encoding).split('\0', 1)[0];
    return [{ text, language, hidden: stringFormat % 2 === 1 }];
  });
}

const typeIndexes = new WeakMap<readonly XmfMetaDataType[], Map<number, XmfMetaDataType>>();

function typeNumbered(types: readonly XmfMetaDataType[], type: number): XmfMetaDataType | undefined {
  const index = typeIndexes.get(types) ?? new Map(types.map((entry) => [entry.type, entry]));
  typeIndexes.set(types, index);
  return index.get(type);
}

export function findField(node: Pick<XmfNode, 'metaData'>, field: number): XmfMetaDatum | undefined {
  return node.metaData.find((datum) => datum.field === field);
}

/** A name that is compared byte by byte, such as a Node Name. */
export function nameField(node: XmfNode, field: number): string | undefined {
  const contents = findField(node, field)?.contents;
  return contents?.kind === 'universal' ? decodeText(contents.data, 'windows-1252').split('\0', 1)[0] : undefined;
}

/** Decodes a binary datum. Undefined if there is none, or it is broken. */
export function binaryValue<T>(datum: XmfMetaDatum | undefined, read: (reader: QuantityReader) => T): T | undefined {
  const contents = datum?.contents;
  if (contents?.kind !== 'universal') return undefined;
  return rescuing(() => read(new QuantityReader(new ByteReader(contents.data))));
}

export function readFileType(reader: QuantityReader): { type: number; revision: number } {
  return { type: reader.vlq(), revision: reader.vlq() };
}

/** The type in the header, or before version 2.00, in the root node. */
export function xmfFileType({ fileType, root }: XmfDocument): number | undefined {
  return (fileType ?? binaryValue(findField(root, XmfField.fileType), readFileType))?.type;
}

export function nodeIdOf(node: XmfNode): number | undefined {
  return binaryValue(findField(node, XmfField.nodeId), (reader) => reader.vlq());
}

export function resourceFormatName(id: ManagedId): XmfResourceFormat | 'unknown' | 'custom' {
  return id.space === 'standard' ? (XMF_RESOURCE_FORMATS.at(id.id) ?? 'unknown') : 'custom';
}

/** The format that a node states for its resource. */
export function statedFormat(node: Pick<XmfNode, 'metaData'>): ReturnType<typeof resourceFormatName> | undefined {
  const id = binaryValue(findField(node, XmfField.resourceFormat), readManagedId);
  return id && resourceFormatName(id);
}

export function asciiDatum(field: number | string, text: string): XmfMetaDatum {
  return { field, contents: { kind: 'universal', stringFormat: StringFormat.ascii, data: encodeText(text, 'utf-8') } };
}

export function binaryDatum(field: number | string, write: (writer: QuantityWriter) => void): XmfMetaDatum {
  const writer = new QuantityWriter();
  write(writer);
  return { field, contents: { kind: 'universal', stringFormat: StringFormat.binary, data: writer.bytes.finish() } };
}
