import { ByteReader, ByteWriter } from '../core/index.js';
import type { RiffChunk } from '../riff/chunks.js';

export const FormatTag = {
  pcm: 1,
  'ms-adpcm': 2,
  float: 3,
  alaw: 6,
  mulaw: 7,
  ima: 0x11,
  'yamaha-adpcm': 0x20,
  mp3: 0x55,
} as const;

const EXTENSIBLE = 0xfffe;
const SUB_FORMAT_OFFSET = 24;

/** Codings that are met but not decoded, so that a refusal can name them. */
const FOREIGN_CODINGS: Readonly<Partial<Record<number, string>>> = {
  0x22: 'TrueSpeech',
  0x31: 'GSM 6.10',
  0x50: 'MPEG layer 1 or 2',
  0x57: 'AMR',
  0xff: 'AAC',
  0x161: 'Windows Media Audio',
};

/** The `fmt ` chunk of a WAV file or a DLS wave. */
export type WaveFormat = {
  formatTag: number;
  channels: number;
  sampleRate: number;
  bytesPerSecond: number;
  blockAlign: number;
  bitsPerSample: number;
};

export function codingName(formatTag: number): string {
  const known = Object.entries(FormatTag).find(([, tag]) => tag === formatTag);
  return known?.[0] ?? FOREIGN_CODINGS[formatTag] ?? `format 0x${formatTag.toString(16)}`;
}

/** Takes the chunk at any of its sizes. An extensible format is given as the coding that it wraps. */
export function readWaveFormat({ data, offset }: RiffChunk): WaveFormat {
  const reader = new ByteReader(data, offset + 8);
  const format = {
    formatTag: reader.u16le(),
    channels: reader.u16le(),
    sampleRate: reader.u32le(),
    bytesPerSecond: reader.u32le(),
    blockAlign: reader.u16le(),
    bitsPerSample: reader.remaining >= 2 ? reader.u16le() : 8,
  };
  if (format.formatTag !== EXTENSIBLE) return format;
  reader.skip(SUB_FORMAT_OFFSET - reader.position);
  return { ...format, formatTag: reader.u16le() };
}

/** `extension` is what a coding adds after the 18 common bytes. */
export function writeWaveFormat(format: WaveFormat, extension: Uint8Array = new Uint8Array()): Uint8Array {
  const writer = new ByteWriter().u16le(format.formatTag).u16le(format.channels).u32le(format.sampleRate);
  writer.u32le(format.bytesPerSecond).u16le(format.blockAlign).u16le(format.bitsPerSample);
  if (format.formatTag !== FormatTag.pcm) writer.u16le(extension.length).bytes(extension);
  return writer.finish();
}
