import { CarillonError, DEFAULT_LIMITS, UnpackBudget } from '#formats';
import { pcmOf } from '../signal/samples.js';
import type { WAVE_ERRORS } from './codes.js';
import { asPcmWave, type PcmWave } from './decode.js';

/** Input is decoded in pieces of this size, so that a bomb is refused before it fills the memory. */
const PIECE_BYTES = 64 * 1024;

interface Decoded {
  channelData: Float32Array[];
  samplesDecoded: number;
  sampleRate: number;
}

async function* decodeVorbis(bytes: Uint8Array): AsyncGenerator<Decoded> {
  const { OggVorbisDecoder } = await import('@wasm-audio-decoders/ogg-vorbis');
  const decoder = new OggVorbisDecoder();
  await decoder.ready;
  try {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES)
      yield await decoder.decode(bytes.slice(at, at + PIECE_BYTES));
    yield await decoder.flush();
  } finally {
    decoder.free();
  }
}

async function* decodeMp3(bytes: Uint8Array): AsyncGenerator<Decoded> {
  const { MPEGDecoder } = await import('mpg123-decoder');
  const decoder = new MPEGDecoder();
  await decoder.ready;
  try {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield decoder.decode(bytes.subarray(at, at + PIECE_BYTES));
  } finally {
    decoder.free();
  }
}

const CODECS = { vorbis: { name: 'Vorbis', decode: decodeVorbis }, mp3: { name: 'MP3', decode: decodeMp3 } };

/** The MP3 decoder gives two channels whatever the stream has. */
function distinctChannels({ channelData }: Decoded): Float32Array[] {
  const [left, right] = channelData;
  return channelData.length === 2 && left.every((sample, frame) => sample === right[frame]) ? [left] : channelData;
}

/** Joins pieces, each a list of channels. A piece with fewer channels than the rest repeats its first. */
function interleave(pieces: Int16Array[][], sampleRate: number): PcmWave {
  const channels = pieces.reduce((most, piece) => Math.max(most, piece.length), 1);
  const samples = new Int16Array(pieces.reduce((frames, piece) => frames + piece[0].length, 0) * channels);
  let start = 0;
  for (const piece of pieces) {
    for (let channel = 0; channel < channels; channel++) {
      const source = piece[channel] ?? piece[0];
      for (let frame = 0; frame < source.length; frame++) samples[start + frame * channels + channel] = source[frame];
    }
    start += piece[0].length * channels;
  }
  return asPcmWave(samples, sampleRate, channels);
}

function undecodable(codec: string, cause: string): CarillonError<keyof typeof WAVE_ERRORS> {
  return new CarillonError('undecodable-wave', `A wave is marked as ${codec}, but ${cause}`);
}

/** Decodes a whole MP3 or Ogg Vorbis stream, up to the limit on unpacked bytes. */
export async function decompress(coding: keyof typeof CODECS, bytes: Uint8Array): Promise<PcmWave> {
  const { name, decode } = CODECS[coding];
  const budget = new UnpackBudget(DEFAULT_LIMITS);
  const pieces: Int16Array[][] = [];
  let sampleRate = 0;
  try {
    for await (const piece of decode(bytes)) {
      if (piece.samplesDecoded <= 0) continue;
      const channels = distinctChannels(piece);
      budget.spend(piece.samplesDecoded * channels.length * 2);
      pieces.push(channels.map((samples) => pcmOf([samples.subarray(0, piece.samplesDecoded)])));
      sampleRate ||= piece.sampleRate;
    }
  } catch (error) {
    if (error instanceof CarillonError) throw error;
    throw undecodable(name, `its decoder failed: ${(error as Error).message}`);
  }
  if (pieces.length === 0 || sampleRate <= 0) throw undecodable(name, 'it holds no sound in that coding');
  return interleave(pieces, sampleRate);
}
