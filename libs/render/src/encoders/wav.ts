import { wavHeader } from '#formats';
import type { Encoder, EncoderSettings } from './encoder.js';
import { storedTags } from './tags.js';

/** 16-bit PCM. */
export function createWavEncoder({ rate, channels, frames, tags }: EncoderSettings): Encoder {
  const dataBytes = frames * channels * Int16Array.BYTES_PER_ELEMENT;
  const header = wavHeader(rate, channels, dataBytes, storedTags(tags));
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
