import { ByteWriter, FRONT_COVER } from '#formats';
import { type Labelling, namedTags } from './tags.js';

const UTF_16 = 1;
const BYTE_ORDER_MARK = 0xfeff;

function frameBody(name: string, text: string): Uint8Array {
  const body = new ByteWriter().u8(UTF_16);
  // A comment has a language and an empty description before its text.
  if (name === 'COMM') body.tag('und').u16le(BYTE_ORDER_MARK).u16le(0);
  body.u16le(BYTE_ORDER_MARK);
  for (let index = 0; index < text.length; index++) body.u16le(text.charCodeAt(index));
  return body.finish();
}

/** An ID3v2.3 tag, the version that old handsets and Windows read too; nothing if it would be empty. */
export function id3Tag({ tags, artwork }: Labelling): Uint8Array {
  const frames = new ByteWriter();
  // This version has a frame for the year alone.
  for (const { name, text } of namedTags({ ...tags, date: /\d{4}/.exec(tags.date ?? '')?.[0] }, 'id3')) {
    const body = frameBody(name, text);
    frames.tag(name).u32be(body.length).u16be(0).bytes(body);
  }
  if (artwork) {
    const body = new ByteWriter().u8(0).tag(artwork.mediaType).bytes([0, FRONT_COVER, 0]).bytes(artwork.bytes);
    frames.tag('APIC').u32be(body.length).u16be(0).bytes(body.finish());
  }
  const bytes = frames.finish();
  if (bytes.length === 0) return bytes;
  const size = [21, 14, 7, 0].map((shift) => (bytes.length >> shift) & 0x7f);
  return new ByteWriter().tag('ID3').bytes([3, 0, 0]).bytes(size).bytes(bytes).finish();
}
