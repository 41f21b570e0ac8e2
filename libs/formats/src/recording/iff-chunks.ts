import { ByteReader, type FileBytes, type TreeNode } from '../core/index.js';

const FORM_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const MOST_CHUNKS = 1000;

/** Programs that write to a pipe cannot know the size, and state 0 or a number near a limit of its field. */
export const LOWEST_PLACEHOLDER_SIZE = 0x7fff0000;

/** Where a chunk's content is. `length` is as much of `stated` as the file has. */
export interface ChunkPlace {
  id: string;
  start: number;
  length: number;
  stated: number;
}

/** The chunks of an AIFF or WAV file, without reading them. `soundId` is the one that may state no size. */
export function listChunks(file: FileBytes, size: 'u32be' | 'u32le', soundId: string): ChunkPlace[] {
  const chunks: ChunkPlace[] = [];
  for (let at = FORM_HEADER_BYTES; at + CHUNK_HEADER_BYTES <= file.length && chunks.length < MOST_CHUNKS;) {
    const header = new ByteReader(file.peek(at, CHUNK_HEADER_BYTES), at);
    const [id, written, start] = [header.tag(), header[size](), header.offset];
    if (!/^[ -~]{4}$/.test(id)) break;
    const runsToEnd = id === soundId && (written === 0 || written >= LOWEST_PLACEHOLDER_SIZE);
    const stated = runsToEnd ? file.length - start : written;
    chunks.push({ id, start, length: Math.min(stated, file.length - start), stated });
    at = start + stated;
    if (stated % 2 === 1 && file.peek(at, 1)[0] === 0) at++;
  }
  return chunks;
}

export function describeChunk({ id, start, length }: ChunkPlace): TreeNode {
  return { name: id, offset: start - CHUNK_HEADER_BYTES, size: length + CHUNK_HEADER_BYTES };
}
