import { ByteWriter } from '#formats';
import type { Encoder, EncoderSettings } from './encoder.js';
import { namedTags, utf8 } from './tags.js';

const PCM = 1;
const FORMAT_BYTES = 16;

function infoList({ tags }: EncoderSettings): Uint8Array {
  const items = new ByteWriter();
  for (const { name, text } of namedTags(tags, 'riff')) {
    const bytes = utf8(`${text}\0`);
    items.tag(name).u32le(bytes.length).bytes(bytes);
    if (bytes.length % 2 === 1) items.u8(0);
  }
  const body = items.finish();
  if (body.length === 0) return body;
  return new ByteWriter()
    .tag('LIST')
    .u32le(4 + body.length)
    .tag('INFO')
    .bytes(body)
    .finish();
}

/** 16-bit PCM. The tags come before the samples, where a reader of a stream meets them. */
export function createWavEncoder(settings: EncoderSettings): Encoder {
  const { rate, channels, frames } = settings;
  const frameBytes = 2 * channels;
  return {
    start() {
      const body = new ByteWriter().tag('WAVE').tag('fmt ').u32le(FORMAT_BYTES);
      body
        .u16le(PCM)
        .u16le(channels)
        .u32le(rate)
        .u32le(rate * frameBytes)
        .u16le(frameBytes)
        .u16le(16);
      const header = body
        .bytes(infoList(settings))
        .tag('data')
        .u32le(frames * frameBytes)
        .finish();
      return new ByteWriter()
        .tag('RIFF')
        .u32le(header.length + frames * frameBytes)
        .bytes(header)
        .finish();
    },
    encode: (chunk) => new Uint8Array(chunk.interleaved().slice().buffer),
    finish: () => new Uint8Array(0),
  };
}
