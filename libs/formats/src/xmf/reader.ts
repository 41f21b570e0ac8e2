import { ByteReader, findSideFile, FormatError, type ReadContext, type SideFile, tagAt } from '../core/index.js';
import { rescuing } from '../riff/rescue.js';
import { readBlocks } from './blocks.js';
import { pinnedContext, type XmfContext } from './contexts.js';
import type { XmfContents, XmfDocument, XmfNode } from './document.js';
import { readMetaDataTypes } from './meta-data.js';
import { type EventTally, NodeReader } from './node-reader.js';
import { QuantityReader } from './quantities.js';

export const XMF_SIGNATURE = 'XMF_';

const VERSIONS = ['1.00', '1.01', '2.00'];

/** A document, and its nodes that may name side files. */
interface ReadFile {
  document: XmfDocument;
  reader: NodeReader;
}

export function isXmf(bytes: Uint8Array): boolean {
  return tagAt(bytes, 0) === XMF_SIGNATURE;
}

/** RP-030 2.1, with the two numbers that version 2.00 adds. */
function readFile(bytes: Uint8Array, context: XmfContext, tally: EventTally): ReadFile {
  const { diagnostics } = context;
  const header = new QuantityReader(new ByteReader(bytes));
  if (header.string(4) !== XMF_SIGNATURE) throw new FormatError('malformed', 'The data is not an XMF file', 0);
  const version = header.string(4);
  if (!VERSIONS.includes(version)) diagnostics.report('warning', 'xmf-version', 4, `The version is "${version}"`);
  const fileType = /^[2-9]/.test(version) ? { type: header.bytes.u32be(), revision: header.bytes.u32be() } : undefined;
  const lengthOffset = header.bytes.offset;
  const statedLength = header.vlq();
  const metaDataTypes = readMetaDataTypes(header, context);
  const [treeStart, treeEnd] = [header.vlq(), header.vlq()];
  const headerEnd = header.bytes.offset;
  if (treeStart < headerEnd || treeStart >= bytes.length) {
    const message = `The tree is said to start at byte ${treeStart}, in a file of ${bytes.length} bytes`;
    throw new FormatError(treeStart < headerEnd ? 'malformed' : 'truncated', message, headerEnd);
  }
  const reader = new NodeReader(fileType !== undefined, tally);
  const from = new ByteReader(bytes.subarray(treeStart), treeStart);
  const root = reader.node(from, { context, depth: 1, unpacked: false });
  const tree = { start: treeStart, end: from.offset };
  if (treeEnd !== tree.end && treeEnd !== tree.end - 1) {
    diagnostics.repair('warning', 'xmf-length', headerEnd - 1, `The tree ends at byte ${tree.end - 1}, not ${treeEnd}`);
  }
  const length = statedLength >= tree.end ? Math.min(statedLength, bytes.length) : bytes.length;
  if (length !== statedLength) {
    diagnostics.repair(
      'warning',
      'xmf-length',
      lengthOffset,
      `The file states ${statedLength} bytes, and has ${length}`,
    );
  }
  const blocks = readBlocks(bytes.subarray(0, length), { headerEnd, tree }, reader, context);
  const document: XmfDocument = { version, fileType, metaDataTypes, root, ...blocks, widths: header.widths };
  if (treeEnd === tree.end) document.treeEndIsExclusive = true;
  if (length < statedLength) document.cutShort = true;
  if (length < bytes.length) {
    diagnostics.report('info', 'xmf-stray-bytes', length, `${bytes.length - length} bytes follow the end of the file`);
    document.trailing = bytes.subarray(length);
  }
  return { document, reader };
}

/** Finds what external references name among the side files. Each is read once, so files may refer to each other. */
class SideFileLinker {
  private readonly documents = new Map<SideFile, XmfDocument | undefined>();
  private readonly resources = new Map<SideFile, XmfContents>();

  constructor(private readonly tally: EventTally) {}

  link(reader: NodeReader, context: ReadContext): void {
    // A folder in a side file adds its own nodes to the list.
    for (const node of reader.referring) {
      const { reference } = node;
      const file = 'uri' in reference && findSideFile(context.sideFiles, reference.uri.replace(/#.*/s, ''));
      if (!file) continue;
      const inner = pinnedContext(context, node.offset, file.name);
      if (reference.type === 'externalFile') reference.supplied = this.resource(file, node, reader, inner);
      else if (isXmf(file.bytes)) reference.supplied = this.document(file, inner);
    }
  }

  private resource(file: SideFile, node: XmfNode, reader: NodeReader, context: ReadContext): XmfContents {
    const known = this.resources.get(file);
    if (known) return known;
    context.unpacked.spend(file.bytes.length, node.offset);
    const contents = reader.contents(new ByteReader(file.bytes), node, { context, depth: 1, unpacked: true });
    this.resources.set(file, contents);
    return contents;
  }

  private document(file: SideFile, context: ReadContext): XmfDocument | undefined {
    if (!this.documents.has(file)) {
      context.unpacked.spend(file.bytes.length);
      const read = rescuing(
        () => readFile(file.bytes, context, this.tally),
        ({ message }) => context.diagnostics.report('warning', 'xmf-resource-unusable', 0, message),
      );
      this.documents.set(file, read?.document);
      if (read) this.link(read.reader, context);
    }
    return this.documents.get(file);
  }
}

/** Reads an XMF file with every sequence and bank in it, and in the side files that it names. */
export function readXmf(bytes: Uint8Array, context: ReadContext): XmfDocument {
  const tally = { events: 0 };
  const { document, reader } = readFile(bytes, context, tally);
  new SideFileLinker(tally).link(reader, context);
  return document;
}
