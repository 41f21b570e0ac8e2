import { zlibSync } from 'fflate';
import { FormatError } from '../core/index.js';
import { writeRiff } from '../riff/writer.js';
import { writeSmf } from '../smf/index.js';
import {
  REFERENCE_TYPES,
  type XmfBlock,
  type XmfBody,
  type XmfContents,
  type XmfDocument,
  type XmfNode,
  type XmfUnpacker,
} from './document.js';
import { Layout } from './layout.js';
import { writeMetaData, writeMetaDataTypes } from './meta-data.js';
import { QuantityWriter, Widths } from './quantities.js';
import { XMF_SIGNATURE } from './reader.js';
import { contentsOf } from './resolve.js';
import { unpackerKind, writeUnpackers } from './unpackers.js';

const MAX_RELOCATIONS = 16;

/** Where things are in the file being written, by the offsets at which they were read. */
interface Places {
  inFileNode: Map<number, number>;
  inFileResource: Map<number, number>;
}

interface StoredContents {
  bytes: Uint8Array;
  /** For each zlib layer that was made anew, outermost first, the size that it unpacks to. */
  decodedSizes: number[];
}

function noPlaces(): Places {
  return { inFileNode: new Map(), inFileResource: new Map() };
}

function pack(bytes: Uint8Array, packing: XmfContents['packing']): StoredContents {
  const stream = packing?.stream;
  if (stream?.unpacked.length === bytes.length && stream.unpacked.every((byte, index) => byte === bytes[index])) {
    return { bytes: stream.packed, decodedSizes: [] };
  }
  const stored: StoredContents = { bytes, decodedSizes: [] };
  while (stored.decodedSizes.length < (packing?.layers ?? 0)) {
    stored.decodedSizes.unshift(stored.bytes.length);
    stored.bytes = zlibSync(stored.bytes, { level: 9 });
  }
  return stored;
}

/** Writes the file once, with its references pointing to the `assumed` places. */
class FileWriter {
  readonly places = noPlaces();
  private readonly stored = new Map<XmfContents, StoredContents>();
  private readonly pointers: { type: keyof Places; from: number; to: number }[] = [];

  constructor(
    private readonly document: XmfDocument,
    private readonly assumed: Places,
  ) {}

  get pointsRight(): boolean {
    return this.pointers.every(({ type, from, to }) => (this.places[type].get(from) ?? from) === to);
  }

  file(layout: Layout): void {
    const { version, fileType, metaDataTypes, beforeTree, root, afterTree, ...rest } = this.document;
    const widths = new Widths(rest.widths);
    const start = new QuantityWriter().bytes.tag(XMF_SIGNATURE).tag(version);
    layout.add((fileType ? start.u32be(fileType.type).u32be(fileType.revision) : start).finish());
    const setLength = layout.deferred(widths.next());
    const table = new QuantityWriter(widths);
    writeMetaDataTypes(table, metaDataTypes);
    layout.add(table.bytes.finish());
    const [setTreeStart, setTreeEnd] = [layout.deferred(widths.next()), layout.deferred(widths.next())];
    for (const block of beforeTree) this.block(layout, block);
    setTreeStart(layout.length);
    this.node(layout, root, this.places);
    setTreeEnd(layout.length - (rest.treeEndIsExclusive ? 0 : 1));
    for (const block of afterTree) this.block(layout, block);
    setLength(layout.length);
    layout.add(rest.trailing);
  }

  private block(layout: Layout, block: XmfBlock): void {
    if (block.kind === 'node') this.node(layout, block.node, this.places);
    else if (block.kind === 'contents') this.contents(layout, block.contents, this.places);
    else layout.add(block.bytes);
  }

  private node(layout: Layout, node: XmfNode, places: Places): void {
    const { reference, padding } = node;
    const start = layout.length;
    const widths = new Widths(node.widths);
    places.inFileNode.set(node.offset, start);
    const setLength = layout.deferred(widths.next());
    const body = reference.type === 'inLine' ? reference.contents.body : undefined;
    layout.vlq(body?.kind === 'folder' ? body.nodes.length : node.itemCount, widths.next());
    const setHeaderLength = layout.deferred(widths.next());
    const header = new QuantityWriter(widths);
    writeMetaData(header, node);
    writeUnpackers(header, this.unpackersOf(node));
    layout.add(header.bytes.finish());
    const pointer = this.pointer(node, widths);
    layout.add(padding === 'even' ? new Uint8Array((layout.length + pointer.length) % 2) : padding);
    setHeaderLength(layout.length - start);
    layout.add(pointer);
    if (reference.type === 'inLine') this.contents(layout, reference.contents, places);
    layout.add(node.stray);
    setLength(layout.length - start);
  }

  private unpackersOf(node: XmfNode): XmfUnpacker[] {
    const contents = contentsOf(this.document, node);
    const sizes = contents?.packing ? [...this.store(contents).decodedSizes] : [];
    return node.unpackers.map((unpacker) =>
      unpackerKind(unpacker) === 'zlib'
        ? { ...unpacker, decodedSize: sizes.shift() ?? unpacker.decodedSize }
        : unpacker,
    );
  }

  private pointer({ reference }: XmfNode, widths: Widths): Uint8Array {
    const writer = new QuantityWriter(widths);
    writer.vlq(reference.type === 'unknown' ? reference.id : REFERENCE_TYPES.indexOf(reference.type) + 1);
    if ('offset' in reference) {
      const to = this.assumed[reference.type].get(reference.offset) ?? reference.offset;
      this.pointers.push({ type: reference.type, from: reference.offset, to });
      writer.vlq(to);
    }
    if ('uri' in reference) writer.string(reference.uri);
    if ('nodeId' in reference) writer.vlq(reference.nodeId);
    return writer.bytes.finish();
  }

  private contents(layout: Layout, contents: XmfContents, places: Places): void {
    places.inFileResource.set(contents.offset, layout.length);
    if (contents.body.kind === 'folder' && !contents.packing) this.folder(layout, contents.body, places);
    else layout.add(this.store(contents).bytes);
  }

  private folder(layout: Layout, { nodes, stray }: XmfBody & { kind: 'folder' }, places: Places): void {
    for (const node of nodes) this.node(layout, node, places);
    layout.add(stray);
  }

  private store(contents: XmfContents): StoredContents {
    const known = this.stored.get(contents);
    if (known) return known;
    // A node in a packed folder may refer to that folder, and then keeps the size that it states.
    this.stored.set(contents, { bytes: new Uint8Array(), decodedSizes: [] });
    const stored = pack(this.bytesOf(contents.body), contents.packing);
    this.stored.set(contents, stored);
    return stored;
  }

  private bytesOf(body: XmfBody): Uint8Array {
    switch (body.kind) {
      case 'folder':
        return Layout.of((layout) => this.folder(layout, body, noPlaces()));
      case 'smf':
        return writeSmf(body.smf);
      case 'dls':
        return writeRiff(body.dls);
      case 'data':
        return body.bytes;
    }
  }
}

/** Writes every length, offset and resource from the document. References follow what they point to. */
export function writeXmf(document: XmfDocument): Uint8Array {
  let assumed = noPlaces();
  for (let attempt = 0; attempt < MAX_RELOCATIONS; attempt++) {
    const writer = new FileWriter(document, assumed);
    const bytes = Layout.of((layout) => writer.file(layout));
    if (writer.pointsRight) return bytes;
    assumed = writer.places;
  }
  throw new FormatError('unwritable', 'The references in the XMF file do not settle on any layout');
}
