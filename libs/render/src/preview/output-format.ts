import { AUDIO_FORMAT_INFO, type AudioFormat } from '#media';
import type { EncoderSettings } from '../encoders/encoder.js';
import { DEFAULT_RATE } from './check-options.js';
import type { RenderOptions } from './options.js';

export interface OutputFormat extends Omit<EncoderSettings, 'frames' | 'tags'> {
  format: AudioFormat;
  peakCeiling: number;
}

/** The options about the file, with their defaults filled in. */
export function outputFormatOf(options: RenderOptions): OutputFormat {
  const { format = 'wav', channels = 2, rate: requestedRate = DEFAULT_RATE } = options;
  const { rates = [requestedRate], bitrateAChannel, peakCeiling } = AUDIO_FORMAT_INFO[format];
  const rate = rates.find((each) => each >= requestedRate) ?? rates[rates.length - 1];
  const bitrate = options.bitrate ?? (bitrateAChannel?.(rate) ?? 0) * channels;
  return { format, rate, requestedRate, channels, bitrate, peakCeiling };
}
