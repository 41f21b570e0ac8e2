import { type FileBytes, FormatError, type ReadContext } from '../core/index.js';
import { PacketTable } from '../recording/index.js';
import { int16Samples } from '../riff/samples.js';
import type { CodedAudio } from '../song/index.js';
import { fromAlaw, fromMulaw } from './g711.js';
import { decodeIma, imaFrames, imaFramesInBlock } from './ima-adpcm.js';
import { decodeMsBlock, msFramesInBlock } from './ms-adpcm.js';
import { codingName, FormatTag, type WaveFormat } from './wave-format.js';
import { yamahaDecoder } from './yamaha-adpcm.js';

const PACKET_BYTES = 2 ** 14;

/** A coding that needs no codec library: PCM, floats, G.711 or ADPCM. */
export interface SampleCoding {
  channels: number;
  /** The data can be divided at multiples of this. */
  blockBytes: number;
  /** Each block builds on all those before it. */
  chained?: boolean;
  framesIn(bytes: number): number;
  /** Starts to decode. The samples of 16-bit PCM are a view on its bytes. */
  decoder: () => (bytes: Uint8Array) => Int16Array;
}

type SampleReader = (view: DataView, at: number, little: boolean) => number;

/** A sample from -1 to 1 as 16 bits, clipped. */
export function toInt16(value: number): number {
  return Math.max(-32768, Math.min(32767, Math.round(value * 32768)));
}

/** By format tag, then by bytes a sample. Wider integers give their top 16 bits. */
const SAMPLE_READERS: Readonly<Partial<Record<number, Partial<Record<number, SampleReader>>>>> = {
  [FormatTag.pcm]: {
    1: (view, at) => (view.getUint8(at) - 128) << 8,
    2: (view, at, little) => view.getInt16(at, little),
    3: (view, at, little) => view.getInt16(little ? at + 1 : at, little),
    4: (view, at, little) => view.getInt16(little ? at + 2 : at, little),
  },
  [FormatTag.float]: {
    4: (view, at, little) => toInt16(view.getFloat32(at, little)),
    8: (view, at, little) => toInt16(view.getFloat64(at, little)),
  },
  [FormatTag.alaw]: { 1: (view, at) => fromAlaw(view.getUint8(at)) },
  [FormatTag.mulaw]: { 1: (view, at) => fromMulaw(view.getUint8(at)) },
};

const readSignedByte: SampleReader = (view, at) => view.getInt8(at) << 8;

interface Layout extends Pick<WaveFormat, 'formatTag' | 'channels'> {
  /** Bytes a sample. */
  width: number;
  little: boolean;
  signedBytes?: boolean;
}

/** A coding in which each sample stands alone. */
export function plainCoding({ formatTag, channels, width, little, signedBytes }: Layout): SampleCoding | undefined {
  const isPcm = formatTag === FormatTag.pcm;
  const read = isPcm && width === 1 && signedBytes ? readSignedByte : SAMPLE_READERS[formatTag]?.[width];
  if (!read) return undefined;
  const framesIn = (bytes: number): number => Math.floor(bytes / width / channels);
  const decode = (data: Uint8Array): Int16Array => {
    const count = channels * framesIn(data.length);
    if (isPcm && width === 2 && little) return int16Samples(data.subarray(0, 2 * count));
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const samples = new Int16Array(count);
    for (let index = 0; index < count; index++) samples[index] = read(view, index * width, little);
    return samples;
  };
  return { channels, blockBytes: width * channels, framesIn, decoder: () => decode };
}

function microsoftAdpcm({ channels, blockAlign: blockBytes }: WaveFormat): SampleCoding {
  const framesABlock = msFramesInBlock(blockBytes, channels);
  const framesIn = (bytes: number): number =>
    Math.floor(bytes / blockBytes) * framesABlock + msFramesInBlock(bytes % blockBytes, channels);
  const decode = (data: Uint8Array): Int16Array => {
    const samples = new Int16Array(channels * framesIn(data.length));
    for (let at = 0, first = 0; first < samples.length; at += blockBytes, first += channels * framesABlock) {
      decodeMsBlock(data.subarray(at, at + blockBytes), channels, samples.subarray(first));
    }
    return samples;
  };
  return { channels, blockBytes, framesIn, decoder: () => decode };
}

function adpcmCoding(format: WaveFormat): SampleCoding | undefined {
  const { formatTag, channels, blockAlign: blockBytes } = format;
  if (formatTag === FormatTag.ima && imaFramesInBlock(blockBytes, channels) > 0) {
    const framesIn = (bytes: number): number => imaFrames(bytes, blockBytes, channels);
    return { channels, blockBytes, framesIn, decoder: () => (data) => decodeIma(data, blockBytes, channels) };
  }
  if (formatTag === FormatTag['ms-adpcm'] && msFramesInBlock(blockBytes, channels) > 0) return microsoftAdpcm(format);
  if (formatTag !== FormatTag['yamaha-adpcm'] || channels > 2) return undefined;
  const framesIn = (bytes: number): number => (2 * bytes) / channels;
  return { channels, blockBytes: 1, chained: true, framesIn, decoder: () => yamahaDecoder(channels) };
}

/** The coding that a `fmt ` chunk names. Throws if it is none of them. */
export function waveCoding(format: WaveFormat, offset: number): SampleCoding {
  const { formatTag, channels, bitsPerSample } = format;
  // Some banks state the decoded width for G.711.
  const width = formatTag === FormatTag.alaw || formatTag === FormatTag.mulaw ? 1 : Math.ceil(bitsPerSample / 8);
  const coding =
    (bitsPerSample === 4 ? adpcmCoding(format) : undefined) ??
    plainCoding({ formatTag, channels, width, little: true });
  if (coding) return coding;
  const message = `The audio is coded as ${codingName(formatTag)} with ${bitsPerSample} bits, which is not supported`;
  throw new FormatError('unsupported', message, offset);
}

/** A stretch of a file in such a coding, to be decoded as it is played. */
export function packedAudio(
  file: FileBytes,
  { start, length }: { start: number; length: number },
  coding: SampleCoding,
  { limits }: ReadContext,
): CodedAudio & { packets: PacketTable } {
  const { channels, blockBytes, chained, decoder } = coding;
  const size = blockBytes * Math.ceil(PACKET_BYTES / blockBytes);
  const packets = new PacketTable(file, limits).addEvenly(start, length, size, (bytes) => coding.framesIn(bytes));
  return { codec: 'plain', channels, headers: [], delay: 0, packets, chained, decoder };
}
