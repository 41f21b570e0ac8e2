import { FormatError } from '../core/index.js';
import type { XmfContents, XmfDocument, XmfNode } from './document.js';
import { findField, nameField, nodeIdOf, XmfField } from './fields.js';

/** RP-030 2.2.1.2.1: the data must be found within four indirections. */
const MAX_INDIRECTIONS = 4;

/** A node, with the file that it is in. */
export interface PlacedNode {
  document: XmfDocument;
  node: XmfNode;
}

/** A file node of the tree, followed to its data. */
export interface XmfResource {
  /** The nodes whose meta-data applies, from the root to the last that a reference led to. */
  path: PlacedNode[];
  /** The file node itself. */
  node: XmfNode;
  name?: string;
  preload: boolean;
  /** Undefined where a reference leads nowhere. */
  contents?: XmfContents;
  /** Where the tree leads into packed or external bytes, whose offsets are not those of this file. */
  pinnedAt?: number;
}

interface NodeIndex {
  nodes: XmfNode[];
  nodeAt: Map<number, XmfNode>;
  contentsAt: Map<number, XmfContents>;
  named: Map<string | undefined, XmfNode>;
  numbered: Map<number | undefined, XmfNode>;
}

const indexes = new WeakMap<XmfDocument, NodeIndex>();

function indexOf(document: XmfDocument): NodeIndex {
  const known = indexes.get(document);
  if (known) return known;
  const index: NodeIndex = {
    nodes: [],
    nodeAt: new Map(),
    contentsAt: new Map(),
    named: new Map(),
    numbered: new Map(),
  };
  const addContents = (contents: XmfContents, inFile: boolean): void => {
    if (inFile) index.contentsAt.set(contents.offset, contents);
    if (contents.body.kind === 'folder')
      for (const node of contents.body.nodes) addNode(node, inFile && !contents.packing);
  };
  const addNode = (node: XmfNode, inFile: boolean): void => {
    const [name, id] = [nameField(node, XmfField.nodeName), nodeIdOf(node)];
    index.nodes.push(node);
    if (inFile) index.nodeAt.set(node.offset, node);
    if (!index.named.has(name)) index.named.set(name, node);
    if (!index.numbered.has(id)) index.numbered.set(id, node);
    if (node.reference.type === 'inLine') addContents(node.reference.contents, inFile);
  };
  addNode(document.root, true);
  for (const block of [...document.beforeTree, ...document.afterTree]) {
    if (block.kind === 'node') addNode(block.node, true);
    if (block.kind === 'contents') addContents(block.contents, true);
  }
  indexes.set(document, index);
  return index;
}

/** Every node that the file stores, in the tree or detached. */
export function xmfNodes(document: XmfDocument): readonly XmfNode[] {
  return indexOf(document).nodes;
}

/** The contents that a node of `document` holds or points at directly. */
export function contentsOf(document: XmfDocument, { reference }: XmfNode): XmfContents | undefined {
  if (reference.type === 'inLine') return reference.contents;
  return reference.type === 'inFileResource' ? indexOf(document).contentsAt.get(reference.offset) : undefined;
}

function unescaped(name: string): string {
  return name.replace(/%([\da-f]{2})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));
}

/** The node that a reference of type 3, 5 or 6 names. A URI with no file in it means the same file. */
function targetOf({ document: own, node: { reference } }: PlacedNode): PlacedNode | undefined {
  const placed = (document: XmfDocument, node?: XmfNode): PlacedNode | undefined => node && { document, node };
  if (reference.type === 'inFileNode') return placed(own, indexOf(own).nodeAt.get(reference.offset));
  if (reference.type !== 'externalResource' && reference.type !== 'externalNodeId') return undefined;
  const [file, ...name] = reference.uri.split('#');
  const document = file === '' ? own : reference.supplied;
  if (!document) return undefined;
  const { named, numbered } = indexOf(document);
  if (reference.type === 'externalNodeId') return placed(document, numbered.get(reference.nodeId));
  return placed(document, name.length === 0 ? document.root : named.get(unescaped(name.join('#'))));
}

function follow(start: PlacedNode): { chain: PlacedNode[]; contents?: XmfContents } {
  const chain = [start];
  for (let at: PlacedNode | undefined = start; at;) {
    const { reference } = at.node;
    if (reference.type === 'inLine') return { chain, contents: reference.contents };
    if (chain.length > MAX_INDIRECTIONS) {
      const message = `Too many reference indirections: the data of a node must be found within ${MAX_INDIRECTIONS}`;
      throw new FormatError('limit-nesting', message, start.node.offset);
    }
    if (reference.type === 'externalFile') return { chain, contents: reference.supplied };
    if (reference.type === 'inFileResource') return { chain, contents: contentsOf(at.document, at.node) };
    at = targetOf(at);
    if (at) chain.push(at);
  }
  return { chain };
}

/** Folders that refer to folders can nest without any being stored in another. */
const MAX_FOLDER_PATH = 256;

/** The resources of the tree in its order. A folder that is reached twice is listed once, so loops end. */
export function xmfResources(document: XmfDocument): XmfResource[] {
  const resources: XmfResource[] = [];
  const opened = new Set<XmfContents>();
  const visit = (start: PlacedNode, above: PlacedNode[], pinnedAbove?: number): void => {
    const { node } = start;
    const { chain, contents } = follow(start);
    const path = [...above, ...chain];
    const last = chain[chain.length - 1];
    const isExternal = last.document !== start.document || last.node.reference.type === 'externalFile';
    const pinnedAt = pinnedAbove ?? (isExternal ? node.offset : contents?.packing && contents.offset);
    if (contents?.body.kind !== 'folder') {
      const preload = path.some((placed) => findField(placed.node, XmfField.preload));
      resources.push({ path, node, name: nameField(node, XmfField.nodeName), preload, contents, pinnedAt });
    } else if (!opened.has(contents)) {
      if (path.length > MAX_FOLDER_PATH) {
        throw new FormatError(
          'limit-nesting',
          `The limit is ${MAX_FOLDER_PATH} folders inside each other`,
          node.offset,
        );
      }
      opened.add(contents);
      for (const child of contents.body.nodes) visit({ document: last.document, node: child }, path, pinnedAt);
    }
  };
  visit({ document, node: document.root }, []);
  return resources;
}
