import { LossLog } from '../core/index.js';
import { type SmfDocument, smfFormat } from '../smf/index.js';
import { type Metadata, METADATA_FIELDS } from '../song/index.js';
import type { XmfBlock, XmfContents, XmfDocument, XmfMetaDatum, XmfNode } from './document.js';
import { binaryValue, XmfField } from './fields.js';
import { readId3 } from './id3.js';
import { metadataData, metadataFieldOf, metadataOnPath } from './song-metadata.js';
import { xmfSequence } from './to-song.js';

interface Changes {
  node(node: XmfNode): XmfNode;
  smf(smf: SmfDocument): SmfDocument;
}

function changed(document: XmfDocument, changes: Changes): XmfDocument {
  const inContents = (contents: XmfContents): XmfContents => {
    const { body } = contents;
    if (body.kind === 'folder') return { ...contents, body: { ...body, nodes: body.nodes.map(inNode) } };
    return body.kind === 'smf' ? { ...contents, body: { ...body, smf: changes.smf(body.smf) } } : contents;
  };
  const inNode = (original: XmfNode): XmfNode => {
    const node = changes.node(original);
    const { reference } = node;
    if (reference.type !== 'inLine') return node;
    return { ...node, reference: { ...reference, contents: inContents(reference.contents) } };
  };
  const inBlock = (block: XmfBlock): XmfBlock => {
    if (block.kind === 'node') return { ...block, node: inNode(block.node) };
    return block.kind === 'contents' ? { ...block, contents: inContents(block.contents) } : block;
  };
  const { root, beforeTree, afterTree } = document;
  return { ...document, root: inNode(root), beforeTree: beforeTree.map(inBlock), afterTree: afterTree.map(inBlock) };
}

/**
 * Puts the fields in the root node, and takes them off every node above the SMF, where they would win. The SMF gets
 * those that it has a place for too, so that it stays right when it is taken out. An ID3 tag that holds a changed
 * field is replaced by items for its texts.
 */
export function withXmfMetadata(document: XmfDocument, edits: Metadata): XmfDocument {
  const { path, smf } = xmfSequence(document);
  const isEdited = (datum: XmfMetaDatum): boolean => {
    if (datum.field === XmfField.id3) {
      const tag = binaryValue(datum, ({ bytes }) => readId3(bytes));
      return METADATA_FIELDS.some((field) => tag?.[field] !== undefined && edits[field] !== undefined);
    }
    const field = metadataFieldOf(datum);
    return field ? edits[field] !== undefined : Object.hasOwn(edits.extra ?? {}, datum.field);
  };
  const stripped = new Map(path.map(({ node }) => [node, node.metaData.filter((datum) => !isEdited(datum))]));
  const before = metadataOnPath(path);
  const after = metadataOnPath(
    path.map((at) => ({ ...at, node: { ...at.node, metaData: stripped.get(at.node) ?? [] } })),
  );
  const orphans = METADATA_FIELDS.filter((field) => after[field] === undefined).map((field) => [field, before[field]]);
  const { items, types } = metadataData(
    { ...(Object.fromEntries(orphans) as Metadata), ...edits },
    document.metaDataTypes,
  );
  const edited = changed(document, {
    node(node) {
      const kept = stripped.get(node);
      return kept
        ? { ...node, widths: undefined, metaData: node === document.root ? [...kept, ...items] : kept }
        : node;
    },
    smf: (each) => (each === smf ? (smfFormat.withMetadata?.(smf, edits, new LossLog()) ?? smf) : each),
  });
  return { ...edited, metaDataTypes: types, widths: undefined };
}
