import { ByteWriter } from '#formats';
import type { Encoder, EncoderSettings } from './encoder.js';
import { namedTags, utf8 } from './tags.js';

const PCM = 1;
const FORMAT_BYTES = 16;
const SAMPLE_BYTES = 2;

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

function headerOf(settings: EncoderSettings, dataBytes: number): Uint8Array {
  const { rate, channels } = settings;
  const body = new ByteWriter().tag('WAVE').tag('fmt ').u32le(FORMAT_BYTES);
  body.u16le(PCM).u16le(channels).u32le(rate);
  body.u32le(rate * channels * SAMPLE_BYTES).u16le(channels * SAMPLE_BYTES);
  body.u16le(8 * SAMPLE_BYTES).bytes(infoList(settings));
  const chunks = body.tag('data').u32le(dataBytes).finish();
  return new ByteWriter()
    .tag('RIFF')
    .u32le(chunks.length + dataBytes)
    .bytes(chunks)
    .finish();
}

/** 16-bit PCM. The tags come before the samples, where a reader of a stream meets them. */
export function createWavEncoder(settings: EncoderSettings): Encoder {
  const dataBytes = settings.frames * settings.channels * SAMPLE_BYTES;
  const header = headerOf(settings, dataBytes);
  return {
    expectedBytes: header.length + dataBytes,
    start: () => header,
    encode(chunk) {
      const { buffer, byteOffset, byteLength } = chunk.interleaved();
      return new Uint8Array(buffer, byteOffset, byteLength);
    },
    finish: () => new Uint8Array(0),
  };
}
