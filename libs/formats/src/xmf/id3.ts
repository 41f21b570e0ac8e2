import { type ByteReader, createReadContext, FileBytes, FormatError } from '../core/index.js';
import type { Metadata } from '../song/index.js';
import { id3Length, readId3 as readTag } from '../tags/index.js';

/** The fields of the ID3v2 tag that a node holds. */
export function readId3(reader: ByteReader): Metadata {
  const tag = new FileBytes(reader.rest());
  if (id3Length(tag, 0) === 0) throw new FormatError('unsupported', 'The tag is not ID3v2');
  const { extra: _unnamed, ...fields } = readTag(tag, 0, createReadContext()).metadata;
  return fields;
}
