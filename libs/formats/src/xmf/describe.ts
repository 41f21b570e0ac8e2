import type { JsonObject, JsonValue, TreeNode } from '../core/index.js';
import { dlsFormat } from '../dls/index.js';
import { smfFormat } from '../smf/index.js';
import { PLAYBACK_RESOURCES, readContentDescription } from './content-description.js';
import {
  REFERENCE_TYPES,
  type XmfBlock,
  type XmfContents,
  type XmfDocument,
  type XmfMetaDatum,
  type XmfNode,
} from './document.js';
import { binaryValue, nameField, readFileType, resourceFormatName, textsOf, XmfField } from './fields.js';
import { readId3 } from './id3.js';
import { readManagedId } from './managed-id.js';
import type { QuantityReader } from './quantities.js';
import { unpackerKind } from './unpackers.js';

const BINARY_FIELDS: Readonly<Partial<Record<number | string, (reader: QuantityReader) => JsonValue>>> = {
  [XmfField.fileType]: readFileType,
  [XmfField.nodeId]: (reader) => reader.vlq(),
  [XmfField.resourceFormat](reader) {
    const id = readManagedId(reader);
    return { format: resourceFormatName(id), ...id };
  },
  [XmfField.preload]: () => true,
  [XmfField.contentDescription](reader) {
    const description = readContentDescription(reader);
    const resources = description.resources.map(({ resource, group }) => {
      const name = resource.space === 'standard' ? PLAYBACK_RESOURCES.at(resource.id) : undefined;
      return { name, ...resource, group };
    });
    return { ...description, resources };
  },
  [XmfField.id3]: ({ bytes }) => readId3(bytes),
};

function describeDatum(datum: XmfMetaDatum, { metaDataTypes }: XmfDocument): JsonObject {
  const { field, contents } = datum;
  const name = Object.entries(XmfField).find(([, id]) => id === field)?.[0] ?? field;
  const read = typeof field === 'number' ? BINARY_FIELDS[field] : undefined;
  const value = read && binaryValue(datum, read);
  if (value !== undefined) return { field: name, value };
  const texts = textsOf(datum, metaDataTypes);
  if (contents.kind === 'international') return { field: name, versions: texts };
  return { field: name, ...(texts.at(0) ?? { binaryBytes: contents.data.length }) };
}

function describeReference({ reference }: XmfNode): JsonObject {
  if (reference.type === 'unknown') return reference;
  const id = REFERENCE_TYPES.indexOf(reference.type) + 1;
  if (reference.type === 'inLine') return { id, type: reference.type };
  return 'uri' in reference ? { id, ...reference, supplied: reference.supplied !== undefined } : { id, ...reference };
}

function bodyTrees({ body, offset }: XmfContents, document: XmfDocument): TreeNode[] {
  switch (body.kind) {
    case 'folder':
      return body.nodes.map((node) => nodeTree(node, document));
    case 'smf':
      return [smfFormat.tree(body.smf)];
    case 'dls':
      return [dlsFormat.tree(body.dls)];
    case 'data':
      return [{ name: 'data', offset, size: body.bytes.length, fields: { problem: body.problem?.message } }];
  }
}

function contentsTrees(contents: XmfContents, document: XmfDocument): TreeNode[] {
  const children = bodyTrees(contents, document);
  const stream = contents.packing?.stream;
  if (!stream) return children;
  const fields = { unpackedBytes: stream.unpacked.length, offsetsInside: 'from the unpacked start' };
  return [{ name: 'zlib', offset: contents.offset, size: stream.packed.length, fields, children }];
}

function nodeTree(node: XmfNode, document: XmfDocument): TreeNode {
  return {
    name: node.itemCount > 0 ? 'FolderNode' : 'FileNode',
    offset: node.offset,
    size: node.size ?? 0,
    fields: {
      name: nameField(node, XmfField.nodeName),
      metaData: node.metaData.map((datum) => describeDatum(datum, document)),
      unpackers: node.unpackers.map((each) => ({
        kind: unpackerKind(each),
        ...each.id,
        decodedSize: each.decodedSize,
      })),
      reference: describeReference(node),
    },
    children: node.reference.type === 'inLine' ? contentsTrees(node.reference.contents, document) : [],
  };
}

function blockTrees(block: XmfBlock, document: XmfDocument): TreeNode[] {
  if (block.kind === 'stray') return [];
  return block.kind === 'node' ? [nodeTree(block.node, document)] : contentsTrees(block.contents, document);
}

export function xmfTree(document: XmfDocument): TreeNode {
  const { version, fileType, metaDataTypes, beforeTree, root, afterTree } = document;
  const blocks: XmfBlock[] = [...beforeTree, { kind: 'node', node: root }, ...afterTree];
  const children = blocks.flatMap((block) => blockTrees(block, document));
  return {
    name: 'XMF',
    offset: 0,
    size: children.reduce((end, { offset, size }) => Math.max(end, offset + size), 0),
    fields: { version, fileType, metaDataTypes: metaDataTypes.map((entry) => ({ ...entry })) },
    children,
  };
}
