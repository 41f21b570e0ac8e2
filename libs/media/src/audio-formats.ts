import { type Deliverable, namesOf } from './file-type.js';
import { FORMAT_INFO } from './formats.js';
import { AAC_RATES, MP3_RATES, mp3BitratesAt } from './mpeg-audio.js';

/** A codec in its container, which a song can be rendered as. Bit rates are in kbit/s. */
export interface AudioFormatInfo extends Deliverable {
  title: string;
  /** The true peak before encoding, in decibels, that keeps it under -1 after: lossy codecs overshoot. */
  peakCeiling: number;
  /** Its only sample rates, from the lowest. */
  rates?: readonly number[];
  /** Another rate is raised to the next of `rates`, and not refused. */
  raisesRate?: boolean;
  /** The usual bit rate of one channel. A lossless codec has none. */
  bitrateAChannel?: (rate: number) => number;
  /** Its only bit rates, from the lowest. */
  bitrates?: (rate: number, channels: number) => readonly number[];
}

const usualBitrate = (rate: number): number => (rate < 32000 ? 32 : 64);

const AUDIO_FORMAT_TABLE = {
  wav: { ...FORMAT_INFO.wav, richness: 30, peakCeiling: -1.5 },
  mp3: {
    ...FORMAT_INFO.mp3,
    richness: 50,
    peakCeiling: -2.5,
    rates: MP3_RATES,
    bitrateAChannel: usualBitrate,
    bitrates: mp3BitratesAt,
  },
  opus: {
    ...FORMAT_INFO.opus,
    richness: 40,
    peakCeiling: -3,
    rates: [8000, 12000, 16000, 24000, 48000],
    raisesRate: true,
    bitrateAChannel: () => 48,
  },
  flac: {
    ...FORMAT_INFO.flac,
    richness: 25,
    peakCeiling: -1.5,
    rates: [8000, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000, 176400, 192000],
  },
  m4a: {
    ...FORMAT_INFO.m4a,
    extensions: ['m4a'],
    richness: 45,
    peakCeiling: -2.5,
    rates: AAC_RATES.toReversed(),
    bitrateAChannel: usualBitrate,
  },
  vorbis: { ...FORMAT_INFO.vorbis, peakCeiling: -2.5, rates: MP3_RATES, bitrateAChannel: usualBitrate },
} satisfies Record<string, AudioFormatInfo>;

/** A format that audio can be rendered to. */
export type AudioFormat = keyof typeof AUDIO_FORMAT_TABLE;

export const AUDIO_FORMAT_INFO: Readonly<Record<AudioFormat, AudioFormatInfo>> = AUDIO_FORMAT_TABLE;

/** The formats that audio can be rendered to. */
export const AUDIO_FORMATS = namesOf(AUDIO_FORMAT_TABLE);

/** The media type of each audio format. */
export const AUDIO_MEDIA_TYPES = Object.fromEntries(
  AUDIO_FORMATS.map((name) => [name, AUDIO_FORMAT_INFO[name].mediaTypes[0]]),
) as Readonly<Record<AudioFormat, string>>;

/** Where formats share an extension, it means the first. */
export function audioFormatWithExtension(extension: string): AudioFormat | undefined {
  return AUDIO_FORMATS.find((name) => AUDIO_FORMAT_INFO[name].extensions.includes(extension.toLowerCase()));
}
