import { ByteWriter } from '#formats';
import { bytesAtBitrate, type Encoder, type EncoderSettings } from './encoder.js';
import { m4aFile } from './mp4.js';
import { type NativeEncoder, openNativeEncoder } from './native.js';

const ADTS_HEADER_BYTES = 7;
const AAC_LC = 2;

/** ISO 14496-3, 1.A.2: each packet follows a header with its length, and with the stream's rate and channels. */
function fileOfAdts(settings: EncoderSettings, stream: Uint8Array): Uint8Array {
  const packets: Uint8Array[] = [];
  for (let at = 0; at + ADTS_HEADER_BYTES <= stream.length;) {
    const length = Math.max(
      ADTS_HEADER_BYTES,
      ((stream[at + 3] & 3) << 11) | (stream[at + 4] << 3) | (stream[at + 5] >> 5),
    );
    packets.push(stream.subarray(at + ADTS_HEADER_BYTES, (at += length)));
  }
  const rateIndex = (stream[2] >> 2) & 15;
  const description = new ByteWriter().u16be((AAC_LC << 11) | (rateIndex << 7) | (settings.channels << 3)).finish();
  return m4aFile(settings, description, packets);
}

function nativeM4aEncoder(settings: EncoderSettings, native: NativeEncoder): Omit<Encoder, 'expectedBytes' | 'start'> {
  const stream = new ByteWriter();
  return {
    isNative: true,
    async encode(chunk) {
      stream.bytes(await native.encode(chunk));
      return new Uint8Array();
    },
    finish: async () => fileOfAdts(settings, stream.bytes(await native.finish()).finish()),
    close: () => native.close(),
  };
}

async function bundledM4aEncoder(settings: EncoderSettings): Promise<Omit<Encoder, 'expectedBytes' | 'start'>> {
  const { registerAacEncoder } = await import('@mediabunny/aac-encoder');
  const { AdtsOutputFormat } = await import('mediabunny');
  const { PacketEncoder } = await import('./mediabunny.js');
  registerAacEncoder();
  const encoder = new PacketEncoder('aac', new AdtsOutputFormat(), settings);
  const packets: Uint8Array[] = [];
  return {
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

/**
 * AAC-LC in MP4, by libavcodec: in ffmpeg where that is installed, and else as WebAssembly. The index lists every
 * packet, so the file comes all at the end.
 */
export async function createM4aEncoder(settings: EncoderSettings): Promise<Encoder> {
  const native = settings.ffmpeg !== false && (await openNativeEncoder('aac', ['-f', 'adts'], settings));
  const encoder = native ? nativeM4aEncoder(settings, native) : await bundledM4aEncoder(settings);
  return { ...encoder, expectedBytes: bytesAtBitrate(settings), waits: true, start: () => new Uint8Array() };
}
