import { ByteReader, enforceLimit, FormatError, type ReadContext, tagAt } from '../core/index.js';
import { readDls } from '../dls/format.js';
import { isRiff } from '../riff/chunks.js';
import { rescuing } from '../riff/rescue.js';
import { readSmf } from '../smf/index.js';
import { countStructure, pinnedContext, type XmfContext } from './contexts.js';
import { REFERENCE_TYPES, type XmfBody, type XmfContents, type XmfNode, type XmfReference } from './document.js';
import { statedFormat } from './fields.js';
import { readMetaData } from './meta-data.js';
import { QuantityReader } from './quantities.js';
import { readUnpackers, unpack, unpackerKind, unpackingProblem } from './unpackers.js';

type NodeHeader = Omit<XmfNode, 'reference'>;

/** Where a structure is being read. */
export interface Scope {
  context: XmfContext;
  depth: number;
  /** Inside a packed folder, offsets are not those of the file, and nothing can refer to them. */
  unpacked: boolean;
}

/** The events of all the sequences in a file and its side files, which share one limit. */
export interface EventTally {
  events: number;
}

function isAlignment(padding: Uint8Array, contentsOffset: number): boolean {
  return contentsOffset % 2 === 0 && (padding.length === 0 || (padding.length === 1 && padding[0] === 0));
}

/** Reads the nodes of one file, with all that they hold in line. */
export class NodeReader {
  readonly nodeOffsets = new Set<number>();
  readonly contentsOffsets = new Set<number>();
  /** The nodes that refer to another place, in the order in which they were met. */
  readonly referring: XmfNode[] = [];

  constructor(
    private readonly alignsResources: boolean,
    private readonly tally: EventTally,
  ) {}

  /** RP-030 2.2.1. */
  node(from: ByteReader, scope: Scope): XmfNode {
    const { context } = scope;
    const { offset, position } = from;
    enforceLimit(context.limits, 'maxNesting', scope.depth, offset);
    countStructure(context, offset);
    const start = new QuantityReader(from);
    const [length, itemCount, headerLength] = [start.vlq(), start.vlq(), start.vlq()];
    const size = Math.min(length, from.data.length - position);
    if (size < length) {
      context.diagnostics.repair(
        'warning',
        'xmf-length',
        offset,
        `A node states ${length} bytes, and ${size} are left`,
      );
    }
    const consumed = from.position - position;
    const body = start.block(size - consumed);
    const fields = body.block(headerLength - consumed);
    const header: NodeHeader = {
      offset,
      size,
      itemCount,
      ...readMetaData(fields, context),
      unpackers: readUnpackers(fields, context),
      widths: start.widths,
    };
    const padding = fields.bytes.rest();
    const reference = this.reference(body, header, scope);
    const isAligned = reference.type === 'inLine' && isAlignment(padding, reference.contents.offset);
    const node: XmfNode = { ...header, reference };
    if (this.alignsResources && itemCount === 0 && isAligned) node.padding = 'even';
    else if (padding.length > 0) node.padding = padding;
    if (body.bytes.remaining > 0) node.stray = body.bytes.rest();
    if (!scope.unpacked) this.nodeOffsets.add(offset);
    if (reference.type !== 'inLine') this.referring.push(node);
    return node;
  }

  /** Reads all of `stored` as the resource or the folder that `node` describes. */
  contents(stored: ByteReader, node: NodeHeader, scope: Scope): XmfContents {
    const { offset } = stored;
    if (!scope.unpacked) this.contentsOffsets.add(offset);
    const problem = unpackingProblem(node.unpackers);
    if (problem) return { offset, body: { kind: 'data', bytes: stored.rest(), problem } };
    const layers = node.unpackers.filter((unpacker) => unpackerKind(unpacker) === 'zlib');
    if (layers.length === 0) return { offset, body: this.body(stored, node, scope) };
    enforceLimit(scope.context.limits, 'maxNesting', scope.depth + layers.length, offset);
    const packed = stored.rest();
    const unpacked = unpack(packed, layers, scope.context, offset);
    const inner = { ...scope, context: pinnedContext(scope.context, offset), unpacked: true };
    const body = this.body(new ByteReader(unpacked), node, inner);
    return { offset, body, packing: { layers: layers.length, stream: { packed, unpacked } } };
  }

  /** Reads up to `count` nodes, and leaves `from` after the last that is whole. */
  folder(from: ByteReader, count: number, scope: Scope): XmfNode[] {
    const { diagnostics } = scope.context;
    const nodes: XmfNode[] = [];
    while (nodes.length < count && from.remaining > 0) {
      const { position, offset } = from;
      const node = rescuing(
        () => this.node(from, { ...scope, depth: scope.depth + 1 }),
        ({ message }) => diagnostics.report('error', 'xmf-node-unreadable', offset, message),
      );
      if (!node) from.position = position;
      if (!node) break;
      nodes.push(node);
    }
    if (nodes.length < count) {
      diagnostics.repair(
        'warning',
        'xmf-length',
        from.offset,
        `A folder states ${count} items, and has ${nodes.length}`,
      );
    }
    return nodes;
  }

  private reference(from: QuantityReader, header: NodeHeader, scope: Scope): XmfReference {
    const id = from.vlq();
    const type = id > 0 ? REFERENCE_TYPES.at(id - 1) : undefined;
    switch (type) {
      case 'inLine':
        return { type, contents: this.contents(from.bytes.slice(from.bytes.remaining), header, scope) };
      case 'inFileResource':
      case 'inFileNode':
        return { type, offset: from.vlq() };
      case 'externalFile':
      case 'externalResource':
        return { type, uri: from.string() };
      case 'externalNodeId':
        return { type, uri: from.string(), nodeId: from.vlq() };
      case undefined:
        return { type: 'unknown', id };
    }
  }

  private body(from: ByteReader, node: NodeHeader, scope: Scope): XmfBody {
    if (node.itemCount === 0) {
      const context = { ...scope.context, baseOffset: from.offset };
      return this.resource(from.rest(), node, context);
    }
    const nodes = this.folder(from, node.itemCount, scope);
    if (nodes.length === 0) return { kind: 'data', bytes: from.rest() };
    if (from.remaining === 0) return { kind: 'folder', nodes };
    const message = `${from.remaining} bytes follow the last node of a folder`;
    scope.context.diagnostics.report('warning', 'xmf-stray-bytes', from.offset, message);
    return { kind: 'folder', nodes, stray: from.rest() };
  }

  /** Players go by the signature. The stated format only tells a broken resource from a custom one. */
  private resource(bytes: Uint8Array, node: NodeHeader, context: ReadContext): XmfBody {
    const unusable: XmfBody = { kind: 'data', bytes };
    const read = (): XmfBody => {
      if (isRiff(bytes, 'DLS ')) return { kind: 'dls', dls: readDls(bytes, context) };
      const stated = statedFormat(node) ?? '';
      if (tagAt(bytes, 0) !== 'MThd' && stated.includes('dls')) throw new FormatError('malformed', 'It is no DLS bank');
      if (tagAt(bytes, 0) !== 'MThd' && !stated.startsWith('smf')) return unusable;
      const smf = readSmf(bytes, context);
      this.tally.events += smf.events.length;
      enforceLimit(context.limits, 'maxEvents', this.tally.events, context.baseOffset);
      return { kind: 'smf', smf };
    };
    const keepProblem = ({ code, message }: FormatError): void => {
      unusable.problem = { code: code === 'truncated' ? code : 'malformed', message: `cannot be read: ${message}` };
    };
    return rescuing(read, keepProblem) ?? unusable;
  }
}
