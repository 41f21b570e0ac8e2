import { createMp3Encoder as createLame, type WasmMediaEncoder } from 'wasm-media-encoders';
import { ByteWriter } from '#formats';
import { bytesAtBitrate, type Encoder, type EncoderSettings } from './encoder.js';
import { id3Tag } from './id3.js';
import { gaplessInfoFrame } from './mpeg.js';

type Lame = WasmMediaEncoder<'audio/mpeg'>;

/** An instance that has finished a file. Making one costs as much as encoding several seconds. */
let idle: Lame | undefined;

/** MP3 at a constant bit rate, by LAME. */
export async function createMp3Encoder(settings: EncoderSettings): Promise<Encoder> {
  const { rate, channels, bitrate } = settings;
  const reused = idle;
  idle = undefined;
  const lame = reused ?? (await createLame());
  lame.configure({ sampleRate: rate, outputSampleRate: rate, channels, bitrate } as Parameters<Lame['configure']>[0]);
  return {
    expectedBytes: bytesAtBitrate(settings),
    start: () => new ByteWriter().bytes(id3Tag(settings)).bytes(gaplessInfoFrame(settings)).finish(),
    encode: (chunk) => lame.encode(chunk.channels),
    finish() {
      idle = lame;
      return lame.finalize().slice();
    },
  };
}
