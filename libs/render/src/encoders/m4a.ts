import { registerAacEncoder } from '@mediabunny/aac-encoder';
import { AdtsOutputFormat } from 'mediabunny';
import { bytesAtBitrate, type Encoder, type EncoderSettings } from './encoder.js';
import { PacketEncoder } from './mediabunny.js';
import { m4aFile } from './mp4.js';

/** AAC-LC in MP4, by libavcodec. The index lists every packet, so the file comes all at the end. */
export function createM4aEncoder(settings: EncoderSettings): Encoder {
  registerAacEncoder();
  const encoder = new PacketEncoder('aac', new AdtsOutputFormat(), settings);
  const packets: Uint8Array[] = [];
  return {
    expectedBytes: bytesAtBitrate(settings),
    waits: true,
    start: () => new Uint8Array(),
    async encode(chunk) {
      packets.push(...(await encoder.encode(chunk)));
      return new Uint8Array();
    },
    async finish() {
      packets.push(...(await encoder.finish()));
      return m4aFile(settings, encoder.description, packets);
    },
    close: () => encoder.close(),
  };
}
