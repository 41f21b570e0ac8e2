import type { AudioFormat } from '#media';
import type { MasteredChunk } from '../mastering/master.js';
import { pcmOf } from '../signal/samples.js';
import type { NativeEncoder } from './native.js';
import type { Labelling } from './tags.js';

const CHUNK_FRAMES = 4096;

/** The audio to come. Its length is known, so no header has to be patched afterwards. */
export interface EncoderSettings extends Labelling {
  rate: number;
  /** The rate that was asked for, where the format made us use another. */
  requestedRate: number;
  channels: 1 | 2;
  frames: number;
  /** In kbit/s. */
  bitrate: number;
  /** As in `RenderOptions`. */
  ffmpeg?: boolean;
  /** ffmpeg's encoder for it, if that has been started ahead. */
  started?: NativeEncoder;
}

export type AudioShape = Pick<EncoderSettings, 'rate' | 'channels' | 'frames' | 'bitrate' | 'ffmpeg'>;

/** The next bytes of a file. The encoder may overwrite them later, unless they were waited for. */
export type Piece = Uint8Array | Promise<Uint8Array>;

export interface Encoder {
  /** About how long the file will be; exactly, for WAV. */
  readonly expectedBytes: number;
  /** It answers with promises, each of which must be settled before the next call. */
  readonly waits?: boolean;
  /** It runs in ffmpeg, whose bytes differ from those of the bundled encoder. */
  readonly isNative?: boolean;
  start(): Piece;
  /** It must be done with the chunk by the time that it returns. */
  encode(chunk: MasteredChunk): Piece;
  finish(): Piece;
  /** Lets go of what it holds, finished or not. */
  close?(): void;
}

export function* encodedPieces(
  encoder: Encoder,
  chunks: Iterable<MasteredChunk>,
  afterLast?: () => void,
): Generator<Piece> {
  try {
    yield encoder.start();
    for (const chunk of chunks) yield encoder.encode(chunk);
    afterLast?.();
    yield encoder.finish();
  } finally {
    encoder.close?.();
  }
}

export async function joinPieces(pieces: Iterable<Piece>, expectedBytes: number): Promise<Uint8Array> {
  let bytes = new Uint8Array(expectedBytes);
  let length = 0;
  for (const next of pieces) {
    const piece = next instanceof Promise ? await next : next;
    if (length + piece.length > bytes.length) {
      const full = bytes;
      bytes = new Uint8Array(2 * (length + piece.length));
      bytes.set(full);
    }
    bytes.set(piece, length);
    length += piece.length;
  }
  return length === bytes.length ? bytes : bytes.slice(0, length);
}

/** A file of channels that are in memory, at the level that they have. */
export async function encodeSignals(
  open: OpenEncoder,
  signals: readonly Float32Array[],
  settings: Pick<EncoderSettings, 'rate' | 'bitrate'> & Labelling,
): Promise<Uint8Array> {
  const [frames, count] = [signals[0].length, signals.length as 1 | 2];
  const encoder = await open({ ...settings, requestedRate: settings.rate, channels: count, frames });
  const chunks = Array.from({ length: Math.ceil(frames / CHUNK_FRAMES) }, (_, index) => {
    const channels = signals.map((signal) => signal.subarray(index * CHUNK_FRAMES, (index + 1) * CHUNK_FRAMES));
    return { channels, interleaved: () => pcmOf(channels) };
  });
  return joinPieces(encodedPieces(encoder, chunks), encoder.expectedBytes);
}

export type OpenEncoder = (settings: EncoderSettings) => Promise<Encoder>;

/** What the audio takes at its bit rate, with room for headers and tags. */
export function bytesAtBitrate({ frames, rate, bitrate }: EncoderSettings): number {
  return Math.ceil((frames / rate) * bitrate * 125) + 4096;
}

/** The codecs are large, so each is loaded when it is first needed. */
export const ENCODERS: Record<AudioFormat, OpenEncoder> = {
  wav: async (settings) => (await import('./wav.js')).createWavEncoder(settings),
  mp3: async (settings) => (await import('./mp3.js')).createMp3Encoder(settings),
  opus: async (settings) => (await import('./opus.js')).createOpusEncoder(settings),
  flac: async (settings) => (await import('./flac.js')).createFlacEncoder(settings),
  m4a: async (settings) => (await import('./m4a.js')).createM4aEncoder(settings),
  vorbis: async (settings) => (await import('./vorbis.js')).createVorbisEncoder(settings),
};

/** Codings of 8 kHz mono, which only targets use. */
export const TELEPHONE_ENCODERS: Record<'amr' | 'mulaw' | 'alaw', OpenEncoder> = {
  amr: async (settings) => (await import('./amr.js')).createAmrEncoder(settings),
  mulaw: async (settings) => (await import('./g711.js')).createG711Encoder(settings, 'mulaw'),
  alaw: async (settings) => (await import('./g711.js')).createG711Encoder(settings, 'alaw'),
};
