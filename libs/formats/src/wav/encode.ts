import { ByteWriter, FormatError } from '../core/index.js';
import { type RiffChunk, riffChunk } from '../riff/chunks.js';
import type { Wave } from '../song/index.js';
import { toAlaw, toMulaw } from './g711.js';
import { encodeIma, imaFramesInBlock } from './ima-adpcm.js';
import { FormatTag, writeWaveFormat } from './wave-format.js';

/** How PCM is stored in a WAV file or a DLS bank. */
export type WaveCoding = 'pcm16' | 'pcm8' | 'alaw' | 'mulaw' | 'ima';

const IMA_BLOCK_BYTES = 256;
const MP3_FRAME_SAMPLES = 1152;

const BYTE_CODINGS = {
  pcm8: { formatTag: FormatTag.pcm, encode: (sample: number) => Math.min(255, (sample + 32768 + 128) >> 8) },
  alaw: { formatTag: FormatTag.alaw, encode: toAlaw },
  mulaw: { formatTag: FormatTag.mulaw, encode: toMulaw },
} as const;

interface CodedWave {
  formatTag: number;
  bitsPerSample: number;
  blockAlign: number;
  framesPerBlock: number;
  extension?: Uint8Array;
  data: Uint8Array;
}

function encodeSamples(samples: Int16Array, channels: number, coding: WaveCoding): CodedWave {
  if (coding === 'pcm16') {
    const data = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
    return { formatTag: FormatTag.pcm, bitsPerSample: 16, blockAlign: 2 * channels, framesPerBlock: 1, data };
  }
  if (coding === 'ima') {
    const blockAlign = IMA_BLOCK_BYTES * channels;
    const framesPerBlock = imaFramesInBlock(blockAlign, channels);
    const extension = new ByteWriter().u16le(framesPerBlock).finish();
    const data = encodeIma(samples, blockAlign, channels);
    return { formatTag: FormatTag.ima, bitsPerSample: 4, blockAlign, framesPerBlock, extension, data };
  }
  const { formatTag, encode } = BYTE_CODINGS[coding];
  const data = new Uint8Array(samples.length);
  for (let index = 0; index < samples.length; index++) data[index] = encode(samples[index]);
  return { formatTag, bitsPerSample: 8, blockAlign: channels, framesPerBlock: 1, data };
}

function wrapMp3(data: Uint8Array, frames: number): CodedWave {
  const framesPerBlock = frames / Math.max(1, data.length);
  const frameBytes = framesPerBlock && Math.round(MP3_FRAME_SAMPLES / framesPerBlock);
  // MPEGLAYER3WAVEFORMAT: id, padding flags, block size, frames a block, codec delay.
  const extension = new ByteWriter().u16le(1).u32le(0).u16le(frameBytes).u16le(1).u16le(0).finish();
  return { formatTag: FormatTag.mp3, bitsPerSample: 0, blockAlign: 1, framesPerBlock, extension, data };
}

export function fitsEightBits({ data }: Wave): boolean {
  return data.coding === 'pcm' && data.samples.every((sample) => (sample & 0xff) === 0);
}

/** The `fmt `, `fact` and `data` chunks of a wave. MP3 is stored as it is, whatever `coding` says. */
export function waveChunks(wave: Wave, coding: WaveCoding): RiffChunk[] {
  const { channels, data, frames } = wave;
  if (data.coding === 'vorbis') throw new FormatError('unwritable', 'A Vorbis wave must be decoded to be written');
  const coded = data.coding === 'pcm' ? encodeSamples(data.samples, channels, coding) : wrapMp3(data.bytes, frames);
  const sampleRate = Math.round(wave.sampleRate);
  const bytesPerSecond = coded.framesPerBlock && Math.round((sampleRate * coded.blockAlign) / coded.framesPerBlock);
  return [
    riffChunk('fmt ', writeWaveFormat({ ...coded, channels, sampleRate, bytesPerSecond }, coded.extension)),
    ...(coded.formatTag === FormatTag.pcm ? [] : [riffChunk('fact', new ByteWriter().u32le(frames).finish())]),
    riffChunk('data', coded.data),
  ];
}
