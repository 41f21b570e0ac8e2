import { pcmWave, type Wave } from '../../song/index.js';
import type { SmafContext } from '../codes.js';
import { decodeYamahaAdpcm } from '../../wav/yamaha-adpcm.js';

export type SampleCoding = 'signed' | 'offset' | 'adpcm' | 'twinvq' | 'mp3' | 'unknown';

/** How the samples of a SMAF wave are stored. */
export interface SmafWaveType {
  stereo: boolean;
  /** The code for PCM, ADPCM and so on, which differs between stream waves and audio tracks. */
  format: number;
  /** 0 to 3 for 4, 8, 12 and 16 bits. */
  baseBit: number;
}

export interface SampleFormat {
  coding: SampleCoding;
  bits: number;
  channels: number;
  /** 0 where the code for it is reserved. */
  sampleRate: number;
}

/** By the format code of a stream wave (SMAF 4.4.2) and of an audio track (4.5). */
export const STREAM_CODINGS: readonly SampleCoding[] = ['signed', 'offset', 'adpcm'];
export const AUDIO_TRACK_CODINGS: readonly SampleCoding[] = ['signed', 'adpcm', 'twinvq', 'mp3'];
export const SMAF_AUDIO_RATES: readonly number[] = [4000, 8000, 11025, 22050, 44100];
/** By the coding field of a wavetable voice. */
export const VOICE_CODINGS: readonly SampleCoding[] = ['adpcm', 'unknown', 'offset', 'signed'];
const MAX_BASE_BIT = 3;

/** The wave type of a stream wave or an audio track, in plain terms. */
export function smafSampleFormat(type: SmafWaveType & ({ sampleRate: number } | { rateCode: number })): SampleFormat {
  const isStream = 'sampleRate' in type;
  const coding = (isStream ? STREAM_CODINGS : AUDIO_TRACK_CODINGS).at(type.format) ?? 'unknown';
  const defined = type.baseBit <= (coding === 'adpcm' ? 0 : MAX_BASE_BIT);
  return {
    coding: defined ? coding : 'unknown',
    bits: 4 * (type.baseBit + 1),
    channels: type.stereo ? 2 : 1,
    sampleRate: isStream ? type.sampleRate : (SMAF_AUDIO_RATES.at(type.rateCode) ?? 0),
  };
}

/** Samples are packed with the high bits first, as all SMAF integers are. */
function decodePcm(data: Uint8Array, bits: number, offsetBinary: boolean): Int16Array {
  const samples = new Int16Array(Math.floor((data.length * 8) / bits));
  const [mask, flip] = [0xffff << (16 - bits), offsetBinary ? 0x8000 : 0];
  for (let index = 0; index < samples.length; index++) {
    const at = index * bits;
    samples[index] = ((((data[at >> 3] << 8) | data[(at >> 3) + 1]) << (at & 7)) & mask) ^ flip;
  }
  return samples;
}

/** The wave, or nothing where its coding cannot be decoded, which is reported. */
export function decodeWave(
  data: Uint8Array,
  { coding, bits, channels, sampleRate }: SampleFormat,
  offset: number,
  context: SmafContext,
): Wave | undefined {
  if (coding === 'twinvq' || coding === 'unknown' || sampleRate === 0) {
    const what = coding === 'twinvq' ? 'TwinVQ audio' : 'in a wave type that no specification defines';
    context.diagnostics.report('warning', 'smaf-unsupported-wave', offset, `A wave is ${what}, and is left silent`);
    return undefined;
  }
  if (coding === 'mp3') return { sampleRate, channels, frames: 0, data: { coding, bytes: data } };
  context.unpacked.spend(Math.ceil((data.length * 16) / bits), offset);
  const samples = coding === 'adpcm' ? decodeYamahaAdpcm(data, channels) : decodePcm(data, bits, coding === 'offset');
  return pcmWave(samples.subarray(0, samples.length - (samples.length % channels)), sampleRate, channels);
}
