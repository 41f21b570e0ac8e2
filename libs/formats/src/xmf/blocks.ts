import { ByteReader, enforceLimit, tagAt } from '../core/index.js';
import { rescuing } from '../riff/rescue.js';
import { smfLength } from '../smf/index.js';
import type { XmfContext } from './contexts.js';
import type { XmfBlock, XmfDocument, XmfNode } from './document.js';
import type { NodeReader, Scope } from './node-reader.js';
import { unpackerKind } from './unpackers.js';

export interface Extent {
  start: number;
  end: number;
}

interface PlacedBlock extends Extent {
  block: XmfBlock;
}

function isPlain(node: XmfNode): boolean {
  return node.unpackers.every((unpacker) => unpackerKind(unpacker) === 'none');
}

/** Reference type 2 carries no length, so a resource's own chunks must give it. */
function lengthOfResource(bytes: Uint8Array): number {
  if (tagAt(bytes, 0) === 'MThd') return rescuing(() => smfLength(bytes)) ?? bytes.length;
  if (tagAt(bytes, 0) !== 'RIFF' || bytes.length < 8) return bytes.length;
  return 8 + new ByteReader(bytes.subarray(4)).u32le();
}

/** Reads the nodes and the resources outside the tree that references of types 2 and 3 lead to. */
class BlockFinder {
  readonly blocks: PlacedBlock[] = [];
  private visited = 0;

  constructor(
    private readonly file: Uint8Array,
    private readonly tree: Extent,
    private readonly reader: NodeReader,
    private readonly context: XmfContext,
  ) {}

  /** What delimits itself comes first, because the start of one block is all that ends a packed one. */
  findAll(): void {
    const undelimited = new Map<number, XmfNode>();
    for (let depth = 1; this.visited < this.reader.referring.length; depth++) {
      enforceLimit(this.context.limits, 'maxNesting', depth);
      const scope = { context: this.context, depth, unpacked: false };
      const nodes = this.reader.referring.slice(this.visited);
      this.visited += nodes.length;
      for (const node of nodes) {
        const { reference } = node;
        if (!('offset' in reference) || reference.offset >= this.file.length) continue;
        if (reference.type === 'inFileNode') this.readNode(reference.offset, scope);
        else if (node.itemCount > 0 && isPlain(node)) this.readFolder(reference.offset, node, scope);
        else undelimited.set(reference.offset, node);
      }
      if (this.visited < this.reader.referring.length) continue;
      this.readResources(undelimited, scope);
      undelimited.clear();
    }
  }

  private readerAt(start: number, end?: number): ByteReader {
    return new ByteReader(this.file.subarray(start, end), start);
  }

  /** Blocks may overlap, so each counts as unpacked. */
  private add(start: number, end: number, block: XmfBlock): void {
    this.context.unpacked.spend(end - start, start);
    this.blocks.push({ start, end, block });
  }

  private readNode(start: number, scope: Scope): void {
    if (this.reader.nodeOffsets.has(start)) return;
    const from = this.readerAt(start);
    const node = rescuing(() => this.reader.node(from, scope));
    if (node) this.add(start, from.offset, { kind: 'node', node });
  }

  private readFolder(start: number, { itemCount }: XmfNode, scope: Scope): void {
    if (this.reader.contentsOffsets.has(start)) return;
    this.reader.contentsOffsets.add(start);
    const from = this.readerAt(start);
    const nodes = this.reader.folder(from, itemCount, scope);
    if (nodes.length === 0) return;
    this.add(start, from.offset, { kind: 'contents', contents: { offset: start, body: { kind: 'folder', nodes } } });
  }

  private readResources(nodes: ReadonlyMap<number, XmfNode>, scope: Scope): void {
    const known = [this.tree.start, this.file.length, ...this.blocks.map(({ start }) => start), ...nodes.keys()];
    const starts = [...new Set(known)].sort((a, b) => a - b);
    starts.forEach((start, index) => {
      const node = nodes.get(start);
      if (!node || this.reader.contentsOffsets.has(start)) return;
      const room = this.file.subarray(start, starts[index + 1]);
      const end = start + Math.min(room.length, isPlain(node) ? lengthOfResource(room) : Infinity);
      const contents = this.reader.contents(this.readerAt(start, end), node, scope);
      this.add(start, end, { kind: 'contents', contents });
    });
  }
}

/** All that is stored between the header and the tree, and after the tree, in file order. */
export function readBlocks(
  file: Uint8Array,
  layout: { headerEnd: number; tree: Extent },
  reader: NodeReader,
  context: XmfContext,
): Pick<XmfDocument, 'beforeTree' | 'afterTree'> {
  const { headerEnd, tree } = layout;
  const finder = new BlockFinder(file, tree, reader, context);
  finder.findAll();
  const placed = finder.blocks.sort((a, b) => a.start - b.start);
  const fill = (region: Extent, blocks: PlacedBlock[]): XmfBlock[] => {
    const filled: XmfBlock[] = [];
    let at = region.start;
    const skipTo = (next: number): void => {
      if (next <= at) return;
      const bytes = file.subarray(at, next);
      if (bytes.length > 1)
        context.diagnostics.report('info', 'xmf-stray-bytes', at, `Nothing refers to ${bytes.length} bytes`);
      filled.push({ kind: 'stray', bytes });
    };
    for (const { start, end, block } of blocks) {
      if (start < at) context.diagnostics.repair('warning', 'xmf-overlap', start, 'A block starts inside another');
      skipTo(start);
      filled.push(block);
      at = Math.max(at, end);
    }
    skipTo(region.end);
    return filled;
  };
  const [before, after] = [placed.filter(({ end }) => end <= tree.start), placed.filter(({ end }) => end > tree.start)];
  return {
    beforeTree: fill({ start: headerEnd, end: tree.start }, before),
    afterTree: fill({ start: tree.end, end: file.length }, after),
  };
}
