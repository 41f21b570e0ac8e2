import { ByteReader, FormatError, type ReadContext } from '../core/index.js';
import { findChunk, type RiffList } from '../riff/chunks.js';
import { infoName } from '../riff/info.js';
import { int16Samples } from '../riff/samples.js';
import { pcmWave, type Wave } from '../song/index.js';
import { fromAlaw, fromMulaw } from './g711.js';
import { decodeIma, imaFrames, imaFramesInBlock } from './ima-adpcm.js';
import { codingName, FormatTag, readWaveFormat, type WaveFormat } from './wave-format.js';

const MAX_SAMPLE_RATE = 768_000;

type SampleReader = (view: DataView, at: number) => number;

/** A sample from -1 to 1 as 16 bits, clipped. */
export function toInt16(value: number): number {
  return Math.max(-32768, Math.min(32767, Math.round(value * 32768)));
}

/** By format tag, then by bytes a sample. Wider integers give their top 16 bits. */
const SAMPLE_READERS: Readonly<Partial<Record<number, Partial<Record<number, SampleReader>>>>> = {
  [FormatTag.pcm]: {
    1: (view, at) => (view.getUint8(at) - 128) << 8,
    2: (view, at) => view.getInt16(at, true),
    3: (view, at) => view.getInt16(at + 1, true),
    4: (view, at) => view.getInt16(at + 2, true),
  },
  [FormatTag.float]: {
    4: (view, at) => toInt16(view.getFloat32(at, true)),
    8: (view, at) => toInt16(view.getFloat64(at, true)),
  },
  [FormatTag.alaw]: { 1: (view, at) => fromAlaw(view.getUint8(at)) },
  [FormatTag.mulaw]: { 1: (view, at) => fromMulaw(view.getUint8(at)) },
};

function decodeSamples(format: WaveFormat, data: Uint8Array, offset: number, context: ReadContext): Int16Array {
  const { formatTag, channels, blockAlign, bitsPerSample } = format;
  if (formatTag === FormatTag.ima && bitsPerSample === 4 && imaFramesInBlock(blockAlign, channels) > 0) {
    context.unpacked.spend(2 * channels * imaFrames(data.length, blockAlign, channels), offset);
    return decodeIma(data, blockAlign, channels);
  }
  // Some banks state the decoded width for G.711.
  const width = formatTag === FormatTag.alaw || formatTag === FormatTag.mulaw ? 1 : Math.ceil(bitsPerSample / 8);
  const read = SAMPLE_READERS[formatTag]?.[width];
  if (!read) {
    const message = `The audio is coded as ${codingName(formatTag)} with ${bitsPerSample} bits, which is not supported`;
    throw new FormatError('unsupported', message, offset);
  }
  const count = channels * Math.floor(data.length / width / channels);
  if (formatTag === FormatTag.pcm && width === 2) return int16Samples(data.subarray(0, 2 * count));
  context.unpacked.spend(2 * count, offset);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const samples = new Int16Array(count);
  for (let index = 0; index < count; index++) samples[index] = read(view, index * width);
  return samples;
}

function statedFrames(list: RiffList): number {
  const fact = findChunk(list, 'fact')?.data;
  return fact && fact.length >= 4 ? new ByteReader(fact).u32le() : 0;
}

/** The sound in a list of `fmt ` and `data` chunks: a WAV file or a DLS wave. MP3 stays coded. */
export function waveOfList(list: RiffList, context: ReadContext): Wave {
  const [formatChunk, dataChunk] = [findChunk(list, 'fmt '), findChunk(list, 'data')];
  if (!formatChunk || !dataChunk) {
    throw new FormatError('malformed', `The wave has no ${formatChunk ? 'data' : 'fmt'} chunk`, list.offset);
  }
  const format = readWaveFormat(formatChunk);
  const { formatTag, channels, sampleRate, bytesPerSecond } = format;
  if (channels === 0 || sampleRate === 0 || sampleRate > MAX_SAMPLE_RATE) {
    throw new FormatError('malformed', `The wave states ${channels} channels at ${sampleRate} Hz`, formatChunk.offset);
  }
  const name = infoName(list, context.encoding);
  const stated = statedFrames(list);
  if (formatTag === FormatTag.mp3) {
    const frames = stated || (bytesPerSecond && Math.ceil((dataChunk.data.length * sampleRate) / bytesPerSecond));
    context.unpacked.spend(2 * channels * frames, dataChunk.offset);
    return { name, sampleRate, channels, frames, data: { coding: 'mp3', bytes: dataChunk.data } };
  }
  const samples = decodeSamples(format, dataChunk.data, dataChunk.offset, context);
  const unpadded = formatTag === FormatTag.ima && stated > 0 ? samples.subarray(0, stated * channels) : samples;
  return { name, ...pcmWave(unpadded, sampleRate, channels) };
}
