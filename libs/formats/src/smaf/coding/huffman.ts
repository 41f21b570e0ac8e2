import { type ByteReader, ByteWriter, FormatError } from '../../core/index.js';
import type { SmafContext } from '../codes.js';
import { BitReader, BitWriter } from '../../core/bits.js';

/** A byte value, or the subtrees for a 0 and for a 1. */
export type HuffmanTree = number | [HuffmanTree, HuffmanTree];

/** The choices that an encoder made, which give the same bytes again. `{}` leaves them to the writer. */
export interface HuffmanCoding {
  tree?: HuffmanTree;
  /** The bits that fill the last byte, and any bytes after it. */
  padding?: number;
  rest?: Uint8Array;
}

const MAX_BRANCHES = 255;

function readTree(bits: BitReader, offset: number): HuffmanTree {
  let branches = 0;
  const node = (): HuffmanTree => {
    if (bits.bit() === 0) return bits.bits(8);
    if (++branches > MAX_BRANCHES) {
      throw new FormatError('malformed', `The Huffman tree has more than ${MAX_BRANCHES} branches`, offset);
    }
    return [node(), node()];
  };
  const tree = node();
  if (bits.remaining < 0) throw new FormatError('truncated', 'The Huffman tree is cut short', offset);
  if (branches === 0) throw new FormatError('malformed', 'The Huffman tree has no branch', offset);
  return tree;
}

function writeTree(bits: BitWriter, tree: HuffmanTree): void {
  bits.bit(typeof tree === 'number' ? 0 : 1);
  if (typeof tree === 'number') bits.bits(tree, 8);
  else tree.forEach((side) => writeTree(bits, side));
}

/** Each leaf's value with the bits that lead to it. */
function leavesOf(tree: HuffmanTree, path: number[] = []): [number, number[]][] {
  return typeof tree === 'number' ? [[tree, path]] : tree.flatMap((side, bit) => leavesOf(side, [...path, bit]));
}

function optimalTree(data: Uint8Array): HuffmanTree {
  const counts = new Array<number>(256).fill(0);
  for (const byte of data) counts[byte]++;
  const nodes = counts.map((count, value): { count: number; tree: HuffmanTree } => ({ count, tree: value }));
  nodes.sort((a, b) => b.count - a.count);
  // The root must be a branch, so there are two leaves even where one value is used.
  nodes.length = Math.max(2, counts.filter(Boolean).length);
  while (nodes.length > 1) {
    const [a, b] = nodes.splice(-2);
    nodes.push({ count: a.count + b.count, tree: [a.tree, b.tree] });
    nodes.sort((x, y) => y.count - x.count);
  }
  return nodes[0].tree;
}

/** Decodes the body of a compressed `Mtsq` (SMAF 4.4.2 c). */
export function decodeHuffman(body: ByteReader, context: SmafContext): { data: Uint8Array; coding: HuffmanCoding } {
  const { offset } = body;
  const length = body.u32be();
  context.unpacked.spend(length, offset);
  const packed = body.rest();
  const bits = new BitReader(packed);
  const tree = readTree(bits, offset);
  const data = new Uint8Array(Math.min(length, bits.remaining));
  let decoded = 0;
  while (decoded < data.length) {
    let node = tree;
    while (typeof node !== 'number') node = node[bits.bit()];
    if (bits.remaining < 0) break;
    data[decoded++] = node;
  }
  if (decoded < length) {
    const message = `The compressed sequence ends after ${decoded} of its ${length} bytes`;
    context.diagnostics.repair('error', 'smaf-huffman-damaged', offset, message);
    return { data: data.subarray(0, decoded), coding: {} };
  }
  const leaves = leavesOf(tree);
  if (new Map(leaves).size < leaves.length) {
    context.diagnostics.repair('warning', 'smaf-huffman-damaged', offset, 'The Huffman tree has a value twice');
    return { data, coding: {} };
  }
  const rest = packed.subarray(packed.length - (bits.remaining >> 3));
  return { data, coding: { tree, padding: bits.bits(bits.remaining & 7), rest } };
}

/** Encodes with the given tree, or with the best one where that lacks a value. */
export function encodeHuffman(data: Uint8Array, coding: HuffmanCoding = {}): Uint8Array {
  const { tree = optimalTree(data), padding, rest = [] } = coding;
  const codes = new Map(leavesOf(tree));
  const bits = new BitWriter();
  writeTree(bits, tree);
  for (const byte of data) {
    const code = codes.get(byte);
    if (!code) return encodeHuffman(data);
    for (const bit of code) bits.bit(bit);
  }
  return new ByteWriter().u32be(data.length).bytes(bits.finish(padding)).bytes(rest).finish();
}
