import { type ByteReader, FormatError } from '../core/index.js';
import type { Metadata, MetadataField } from '../song/index.js';
import { decodeText } from '../text/index.js';

const FRAME_FIELDS: Readonly<Partial<Record<string, MetadataField>>> = {
  TIT2: 'title',
  TPE1: 'artist',
  TCOM: 'composer',
  TEXT: 'lyricist',
  TPE4: 'arranger',
  TCOP: 'copyright',
  TCON: 'genre',
  TLAN: 'language',
  TYER: 'date',
  TDRC: 'date',
  TPUB: 'vendor',
  TSRC: 'isrc',
};
const TEXT_ENCODINGS = ['windows-1252', 'utf-16le', 'utf-16be', 'utf-8'];
const HAS_EXTENDED_HEADER = 0x40;
const FRAME_HEADER_BYTES = 10;

function sevenBitSize(reader: ByteReader): number {
  return reader.bytes(4).reduce((size, byte) => size * 128 + (byte & 0x7f), 0);
}

/** The plain text frames of an ID3v2.3 or 2.4 tag. */
export function readId3(reader: ByteReader): Metadata {
  const [signature, version, , flags] = [reader.tag(3), reader.u8(), reader.u8(), reader.u8()];
  if (signature !== 'ID3' || version < 3) throw new FormatError('unsupported', 'The tag is not ID3v2.3 or later');
  const frames = reader.slice(Math.min(sevenBitSize(reader), reader.remaining));
  if (flags & HAS_EXTENDED_HEADER) frames.skip(version === 3 ? frames.u32be() : sevenBitSize(frames) - 4);
  const metadata: Metadata = {};
  while (frames.remaining > FRAME_HEADER_BYTES && frames.data[frames.position] !== 0) {
    const field = FRAME_FIELDS[frames.tag()];
    const size = version === 3 ? frames.u32be() : sevenBitSize(frames);
    const isTransformed = (frames.u16be() & 0xff) !== 0;
    const body = frames.bytes(Math.min(size, frames.remaining));
    if (!field || isTransformed || body.length < 2) continue;
    metadata[field] = decodeText(body.subarray(1), TEXT_ENCODINGS.at(body[0])).split('\0', 1)[0];
  }
  return metadata;
}
