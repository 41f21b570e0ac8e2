/** Layer III in one version of MPEG audio. */
export interface MpegVersion {
  /** Its code in a frame header. */
  code: number;
  /** In the order of their codes, from 0 and from 1. */
  rates: readonly number[];
  bitrates: readonly number[];
  samplesAFrame: number;
  /** For one channel and for two. */
  sideInfoBytes: readonly [number, number];
}

const LOW_BITRATES = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const HIGH_BITRATES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];

export const MPEG_VERSIONS: readonly MpegVersion[] = [
  { code: 3, rates: [44100, 48000, 32000], bitrates: HIGH_BITRATES, samplesAFrame: 1152, sideInfoBytes: [17, 32] },
  { code: 2, rates: [22050, 24000, 16000], bitrates: LOW_BITRATES, samplesAFrame: 576, sideInfoBytes: [9, 17] },
  {
    code: 0,
    rates: [11025, 12000, 8000],
    bitrates: LOW_BITRATES.slice(0, 8),
    samplesAFrame: 576,
    sideInfoBytes: [9, 17],
  },
];

/** The encoder's interface refuses these two. */
const UNSUPPORTED_BITRATES = [56, 144];

export const MP3_RATES: readonly number[] = MPEG_VERSIONS.flatMap(({ rates }) => rates).sort((a, b) => a - b);

export function mpegVersionAt(rate: number): MpegVersion {
  return MPEG_VERSIONS.find(({ rates }) => rates.includes(rate)) ?? MPEG_VERSIONS[0];
}

export function mp3BitratesAt(rate: number): number[] {
  return mpegVersionAt(rate).bitrates.filter((bitrate) => !UNSUPPORTED_BITRATES.includes(bitrate));
}

/** The rates of AAC, in the order of their codes. */
export const AAC_RATES: readonly number[] = [
  96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000,
];
