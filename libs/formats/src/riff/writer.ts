import { ByteWriter } from '../core/index.js';
import { contentSize, isList, type RiffFile, type RiffNode, storedSize } from './chunks.js';

function writeNode(writer: ByteWriter, node: RiffNode): void {
  const size = contentSize(node);
  writer.tag(node.id).u32le(size);
  if (isList(node)) {
    writer.tag(node.type);
    for (const child of node.children) writeNode(writer, child);
    writer.bytes(node.stray ?? []);
  } else {
    writer.bytes(node.data);
  }
  if (size % 2 === 1) writer.bytes(node.padding ?? [0]);
}

export function writeRiff({ root, trailing }: RiffFile): Uint8Array {
  const writer = new ByteWriter(storedSize(root) + (trailing?.length ?? 0));
  writeNode(writer, root);
  return writer.bytes(trailing ?? []).finish();
}
