import { FormatError, type JsonObject, type TreeNode } from '../core/index.js';
import { decodeText } from '../text/index.js';
import { CHUNK_HEADER_BYTES, contentSize, isList, type RiffChunk, type RiffList } from './chunks.js';
import { isInfoText, untilZero } from './info.js';

/** Decodes the chunks that a format knows. It may throw `FormatError` for one that is too short. */
export type ChunkDescriber = (chunk: RiffChunk, parent: RiffList) => JsonObject | undefined;

function fieldsOf(chunk: RiffChunk, parent: RiffList, describe: ChunkDescriber): JsonObject | undefined {
  if (parent.type === 'INFO' && isInfoText(chunk)) return { text: decodeText(untilZero(chunk.data)) };
  try {
    return describe(chunk, parent);
  } catch (error) {
    if (error instanceof FormatError) return { unreadable: error.message };
    throw error;
  }
}

/** The chunk tree for `inspect`. */
export function riffTree(list: RiffList, describe: ChunkDescriber): TreeNode {
  const children = list.children.map((node): TreeNode => {
    if (isList(node)) return riffTree(node, describe);
    const fields = fieldsOf(node, list, describe);
    const size = CHUNK_HEADER_BYTES + node.data.length;
    return { name: node.id, offset: node.offset, size, ...(fields && { fields }) };
  });
  const size = CHUNK_HEADER_BYTES + contentSize(list);
  return { name: `${list.id} ${list.type}`, offset: list.offset, size, children };
}
