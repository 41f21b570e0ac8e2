import { ByteWriter } from '#formats';
import { runFfmpeg } from '../ffmpeg/run.js';
import { FFMPEG_USES } from '../ffmpeg/uses.js';
import { bytesAtBitrate, type Encoder, type EncoderSettings } from './encoder.js';

const HEADER_BYTES = 6;
const FRAME_SAMPLES = 160;

/** The codec looks 5 ms ahead, and a file cannot say so. That much is left off the start, to keep the sound in time. */
const DELAY_BYTES = 2 * 40;

/** AMR-NB, by ffmpeg. The audio must be mono at 8 kHz, and the bit rate one of the codec's eight. */
export function createAmrEncoder(settings: EncoderSettings): Encoder {
  const { bitrate, frames } = settings;
  const samples = new ByteWriter();
  return {
    expectedBytes: bytesAtBitrate(settings),
    waits: true,
    start: () => new Uint8Array(),
    encode(chunk) {
      const { buffer, byteOffset, byteLength } = chunk.interleaved();
      samples.bytes(new Uint8Array(buffer, byteOffset, byteLength));
      return new Uint8Array();
    },
    async finish() {
      const use = FFMPEG_USES.writeAmr;
      const input = ['-f', 's16le', '-ar', '8000', '-ac', '1'];
      const output = ['-c:a', use.codec, '-b:a', `${Math.round(1000 * bitrate)}`, '-f', 'amr'];
      const advanced = samples.bytes(new Uint8Array(DELAY_BYTES)).finish().subarray(DELAY_BYTES);
      const file = await runFfmpeg({ use, input, output }, [advanced]);
      // ffmpeg adds a frame for the delay. Each holds 20 ms of bits after a byte of header.
      const frameBytes = 1 + Math.ceil((20 * bitrate) / 8);
      return file.read(0, HEADER_BYTES + frameBytes * Math.ceil(frames / FRAME_SAMPLES));
    },
  };
}
