import { ByteReader, FormatError } from '../core/index.js';

/** What the headers of a stream say. */
export interface OggSetup {
  sampleRate: number;
  channels: number;
  /** Decoded samples that come before the sound. */
  preSkip: number;
  /** The samples that a packet adds, from its first two bytes. It is called on each in turn. */
  framesIn(packet: Uint8Array): number;
}

/** How one codec is laid out in Ogg. Its second header is the comments. */
export interface OggCodec {
  name: 'vorbis' | 'opus';
  signature: string;
  commentsSignature: string;
  headerCount: number;
  setUp(headers: readonly Uint8Array[]): OggSetup;
}

const MODE_BITS = 41;

/**
 * Which modes use the long block. They are the last thing in the setup header, so they are read from its end, without
 * the codebooks: each is a flag, 32 zeros and a mapping, and their count less one comes before them.
 */
function longModes(setup: Uint8Array): boolean[] {
  const bitAt = (at: number): number => (setup[at >> 3] >> (at & 7)) & 1;
  const bits = (from: number, count: number): number =>
    Array.from({ length: count }, (_, bit) => bitAt(from + bit) * 2 ** bit).reduce((sum, value) => sum + value);
  let at = setup.length * 8 - 1;
  while (at > 0 && bitAt(at) === 0) at--;
  const flags: boolean[] = [];
  let modes: boolean[] | undefined;
  for (at -= MODE_BITS; at > 6 && flags.length < 64 && bits(at + 1, 32) === 0; at -= MODE_BITS) {
    flags.unshift(bitAt(at) === 1);
    // libvorbis writes one mode or two, and the bits before a second can pass for a count of one.
    if (bits(at - 6, 6) === flags.length - 1) modes = [...flags];
  }
  if (!modes) throw new FormatError('malformed', 'The Vorbis setup header has no modes');
  return modes;
}

export const VORBIS: OggCodec = {
  name: 'vorbis',
  signature: '\x01vorbis',
  commentsSignature: '\x03vorbis',
  headerCount: 3,
  setUp([identification, , setup]) {
    const reader = new ByteReader(identification.subarray(11));
    const [channels, sampleRate, sizes] = [reader.u8(), reader.u32le(), reader.bytes(13)[12]];
    const modes = longModes(setup);
    const mask = 2 ** Math.ceil(Math.log2(modes.length)) - 1;
    let before = 0;
    const framesIn = ([first]: Uint8Array): number => {
      if (first & 1) return 0;
      const size = 1 << (modes[(first >> 1) & mask] ? sizes >> 4 : sizes & 15);
      const frames = before && (before + size) >> 2;
      before = size;
      return frames;
    };
    return { sampleRate, channels, preSkip: 0, framesIn };
  },
};

/** RFC 6716, 3.1: the samples in a frame at 48 kHz, by configuration. */
function opusFrameSize(configuration: number): number {
  if (configuration < 12) return [480, 960, 1920, 2880][configuration & 3];
  return configuration < 16 ? 480 << (configuration & 1) : 120 << (configuration & 3);
}

export const OPUS: OggCodec = {
  name: 'opus',
  signature: 'OpusHead',
  commentsSignature: 'OpusTags',
  headerCount: 2,
  setUp([head]) {
    const reader = new ByteReader(head.subarray(9));
    const [channels, preSkip] = [reader.u8(), reader.u16le()];
    // The rate of the source, the gain and the channel mapping: the decoder reads them.
    reader.skip(channels > 2 ? 9 + channels : 7);
    const framesIn = ([toc, count]: Uint8Array): number => opusFrameSize(toc >> 3) * [1, 2, 2, count & 63][toc & 3];
    return { sampleRate: 48000, channels, preSkip, framesIn };
  },
};
