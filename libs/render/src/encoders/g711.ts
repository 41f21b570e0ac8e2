import { pcmWave, waveToWav, wavFormat } from '#formats';
import type { Encoder, EncoderSettings } from './encoder.js';

/** G.711 in WAV, with no chunk that a telephone switch might not know. */
export function createG711Encoder({ rate, channels, frames }: EncoderSettings, law: 'mulaw' | 'alaw'): Encoder {
  const samples = new Int16Array(frames * channels);
  let filled = 0;
  return {
    expectedBytes: samples.length,
    start: () => new Uint8Array(),
    encode(chunk) {
      const next = chunk.interleaved();
      samples.set(next, filled);
      filled += next.length;
      return new Uint8Array();
    },
    finish: () => wavFormat.write(waveToWav(pcmWave(samples, rate, channels), law)),
  };
}
