import { AUDIO_FORMAT_INFO, type AudioFormat } from '#media';

/** What decides the size of a second of audio. `bitrate` is in kbit/s; for a lossless format, before compression. */
export interface Quality {
  rate: number;
  channels: 1 | 2;
  bitrate: number;
}

/** Few bits sound better in mono and in a narrow band than spread over all. */
// prettier-ignore
const LOSSY_STEPS: readonly (readonly [bitrate: number, channels: 1 | 2, highestRate: number])[] = [
  [256, 2, 48000], [192, 2, 48000], [160, 2, 48000], [128, 2, 48000], [112, 2, 48000], [96, 2, 48000], [80, 2, 44100],
  [64, 2, 32000], [56, 1, 44100], [48, 1, 44100], [40, 1, 32000], [32, 1, 24000], [24, 1, 22050], [20, 1, 16000],
  [16, 1, 16000], [12, 1, 11025], [10, 1, 8000], [8, 1, 8000],
];

const LOSSLESS_RATES = [Infinity, 32000, 22050, 16000, 11025, 8000];

/** `best`, and then ever smaller ways to write a format. */
export function qualitiesFrom(format: AudioFormat, best: Quality): Quality[] {
  const { rates, bitrates, bitrateAChannel } = AUDIO_FORMAT_INFO[format];
  const rateUnder = (most: number): number => {
    const highest = Math.min(best.rate, most);
    return rates ? (rates.findLast((rate) => rate <= highest) ?? rates[0]) : highest;
  };
  const lossless = (rate: number, channels: 1 | 2): Quality => ({ rate, channels, bitrate: (rate * channels) / 62.5 });
  const first = bitrateAChannel ? best : lossless(best.rate, best.channels);
  const steps = bitrateAChannel
    ? LOSSY_STEPS.map(([bitrate, channels, rate]) => ({
        bitrate,
        channels: best.channels === 1 ? 1 : channels,
        rate: rateUnder(rate),
      })).filter(({ rate, channels, bitrate }) => bitrates?.(rate, channels).includes(bitrate) ?? true)
    : LOSSLESS_RATES.map((rate) => lossless(rateUnder(rate), 1));
  return [first, ...steps.filter(({ bitrate }) => bitrate < first.bitrate)];
}

/** The best result within `maxBytes`, or else the last. Each try tells which of the others are worth making. */
export async function bestWithin<Result extends { bytes: Uint8Array }>(
  qualities: readonly Quality[],
  maxBytes: number,
  make: (quality: Quality) => Promise<Result>,
): Promise<Result & { quality: Quality }> {
  const last = qualities[qualities.length - 1];
  for (let quality = qualities[0]; ;) {
    const result = await make(quality);
    if (result.bytes.length <= maxBytes || quality.bitrate <= last.bitrate) return { ...result, quality };
    const affordable = (quality.bitrate * maxBytes) / result.bytes.length;
    quality = qualities.find(({ bitrate }) => bitrate <= affordable) ?? last;
  }
}

/** A picture that would take more of a size limit than this is left out. */
export function fitsBeside(artwork: Uint8Array, maxBytes: number = Infinity): boolean {
  return artwork.length <= maxBytes / 10;
}
