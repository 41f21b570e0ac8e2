import { registerFlacEncoder } from '@mediabunny/flac-encoder';
import { FlacOutputFormat } from 'mediabunny';
import { ByteWriter, FLAC_BLOCKS } from '#formats';
import type { Encoder, EncoderSettings } from './encoder.js';
import { PacketEncoder } from './mediabunny.js';
import { commentList, pictureBlock } from './tags.js';

/** Where the stream info lies in the encoder's own header, and the count of samples in that. */
const STREAM_INFO = { start: 8, end: 42, frames: 14 };
const LAST_BLOCK = 0x80;

function headerOf(description: Uint8Array, { frames, artwork, ...labelling }: EncoderSettings): Uint8Array {
  const info = description.slice(STREAM_INFO.start, STREAM_INFO.end);
  new DataView(info.buffer).setUint32(STREAM_INFO.frames, frames);
  const blocks = Object.entries({
    STREAMINFO: info,
    VORBIS_COMMENT: commentList(labelling),
    ...(artwork && { PICTURE: pictureBlock(artwork) }),
  });
  const header = new ByteWriter().tag('fLaC');
  blocks.forEach(([name, body], index) => {
    const kind = FLAC_BLOCKS.indexOf(name) | (index === blocks.length - 1 ? LAST_BLOCK : 0);
    header.u32be((kind << 24) | body.length).bytes(body);
  });
  return header.finish();
}

/** 16-bit FLAC, by libFLAC. The header comes first, so it states no MD5 sum. */
export function createFlacEncoder(settings: EncoderSettings): Encoder {
  registerFlacEncoder();
  const encoder = new PacketEncoder('flac', new FlacOutputFormat(), settings);
  let hasHeader = false;
  const bytesOf = (packets: Uint8Array[]): Uint8Array => {
    const bytes = new ByteWriter();
    if (!hasHeader && packets.length > 0) bytes.bytes(headerOf(encoder.description, settings));
    hasHeader ||= packets.length > 0;
    for (const packet of packets) bytes.bytes(packet);
    return bytes.finish();
  };
  return {
    expectedBytes: settings.frames * settings.channels,
    waits: true,
    start: () => new Uint8Array(),
    encode: (chunk) => encoder.encode(chunk).then(bytesOf),
    finish: () => encoder.finish().then(bytesOf),
    close: () => encoder.close(),
  };
}
