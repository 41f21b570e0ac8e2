import { tagAt } from '../core/index.js';

export const CHUNK_HEADER_BYTES = 8;
export const LIST_HEADER_BYTES = 12;

interface RiffNodeBase {
  /** Where its id is in the file; 0 for one that was not read from a file. */
  offset: number;
  /** What follows an odd-sized chunk, where that is not one zero byte: another byte, or none. */
  padding?: Uint8Array;
}

/** A RIFF chunk that holds data. */
export interface RiffChunk extends RiffNodeBase {
  id: string;
  data: Uint8Array;
}

/** A RIFF chunk that holds other chunks. */
export interface RiffList extends RiffNodeBase {
  id: 'RIFF' | 'LIST';
  type: string;
  children: RiffNode[];
  /** Bytes after the last child that are no chunk. */
  stray?: Uint8Array;
}

/** Anything in a RIFF file's tree. */
export type RiffNode = RiffChunk | RiffList;

/** A whole RIFF file. */
export interface RiffFile {
  root: RiffList;
  /** Bytes after the RIFF chunk. */
  trailing?: Uint8Array;
}

export function isRiff(bytes: Uint8Array, type: string): boolean {
  return tagAt(bytes, 0) === 'RIFF' && tagAt(bytes, CHUNK_HEADER_BYTES) === type;
}

export function isList(node: RiffNode): node is RiffList {
  return 'children' in node;
}

export function riffChunk(id: string, data: Uint8Array): RiffChunk {
  return { id, offset: 0, data };
}

export function riffList(type: string, children: RiffNode[], id: RiffList['id'] = 'LIST'): RiffList {
  return { id, type, offset: 0, children };
}

/** The first chunk with this id directly in `list`. */
export function findChunk(list: RiffList | undefined, id: string): RiffChunk | undefined {
  return list?.children.find((node): node is RiffChunk => !isList(node) && node.id === id);
}

/** The lists of any of these types directly in `list`. */
export function findLists(list: RiffList | undefined, ...types: string[]): RiffList[] {
  return list?.children.filter((node): node is RiffList => isList(node) && types.includes(node.type)) ?? [];
}

export function findList(list: RiffList | undefined, type: string): RiffList | undefined {
  return findLists(list, type).at(0);
}

/** The size that a node's header states. */
export function contentSize(node: RiffNode): number {
  if (!isList(node)) return node.data.length;
  return node.children.reduce((size, child) => size + storedSize(child), 4 + (node.stray?.length ?? 0));
}

/** The bytes that a node takes in a file, with its header and padding. */
export function storedSize(node: RiffNode): number {
  const size = contentSize(node);
  return CHUNK_HEADER_BYTES + size + (size % 2 === 1 ? (node.padding?.length ?? 1) : 0);
}
