import type { EncoderSettings } from '../encoders/encoder.js';
import { DEFAULT_RATE } from './check-options.js';
import type { AudioFormat, RenderOptions } from './options.js';

const OPUS_RATES = [8000, 12000, 16000, 24000, 48000];

/** The true peak before encoding, in decibels, that keeps it under -1 after: lossy codecs overshoot. */
const PEAK_CEILINGS: Record<AudioFormat, number> = { wav: -1.5, mp3: -2.5, opus: -3 };

export interface OutputFormat extends Omit<EncoderSettings, 'frames' | 'tags'> {
  format: AudioFormat;
  peakCeiling: number;
}

/** The options about the file, with their defaults filled in. */
export function outputFormatOf(options: RenderOptions): OutputFormat {
  const { format = 'wav', channels = 2, rate: requestedRate = DEFAULT_RATE } = options;
  const rate = format === 'opus' ? (OPUS_RATES.find((each) => each >= requestedRate) ?? 48000) : requestedRate;
  const aChannel = format === 'opus' ? 48 : rate < 32000 ? 32 : 64;
  const bitrate = options.bitrate ?? aChannel * channels;
  return { format, rate, requestedRate, channels, bitrate, peakCeiling: PEAK_CEILINGS[format] };
}
