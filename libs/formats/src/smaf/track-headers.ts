import { type ByteReader, FormatError } from '../core/index.js';
import { packFields, unpackFields } from './coding/bits.js';
import type { SmafChannelStatus } from './document.js';
import type { SmafSequenceFormat } from './sequence/events.js';

export const SMAF_SCORE_FORMATS: readonly { name: string; format: SmafSequenceFormat; channels: number }[] = [
  { name: 'Handy Phone Standard', format: 'handy', channels: 4 },
  { name: 'Mobile Standard, compressed', format: 'mobile', channels: 16 },
  { name: 'Mobile Standard', format: 'mobile', channels: 16 },
  { name: 'MA-7', format: 'ma7', channels: 32 },
];

export const FormatType = { handy: 0, compressed: 1, mobile: 2, ma7: 3 } as const;

export const TRACK_TIMING = { formatType: 8, sequenceType: 8, durationBase: 8, gateBase: 8 } as const;
// prettier-ignore
export const AUDIO_HEADER = {
  formatType: 8, sequenceType: 8, stereo: 1, format: 3, rateCode: 4, baseBit: 4, reserved: 4, durationBase: 8, gateBase: 8,
} as const;
export const STREAM_HEADER = { stereo: 1, format: 3, baseBit: 4, sampleRate: 16 } as const;
const MOBILE_STATUS = { keyControl: 2, vibration: 1, led: 1, reserved: 2, channelType: 2 } as const;

export function undefinedFormat(formatType: number): FormatError {
  return new FormatError('unsupported', `No specification defines its format type ${formatType}`);
}

/** Handy Phone Standard has a nibble for each channel, the later formats a byte. */
export function readChannelStatus(reader: ByteReader, formatType: number): SmafChannelStatus[] {
  if (formatType === FormatType.handy) {
    return [...reader.bytes(2)]
      .flatMap((byte) => [byte >> 4, byte & 15])
      .map((bits) => ({
        keyControl: bits >> 3,
        vibration: (bits & 4) > 0,
        led: false,
        reserved: 0,
        channelType: bits & 3,
      }));
  }
  return Array.from({ length: SMAF_SCORE_FORMATS[formatType].channels }, () => {
    const status = unpackFields(MOBILE_STATUS, reader.bytes(1));
    return { ...status, vibration: status.vibration > 0, led: status.led > 0 };
  });
}

export function writeChannelStatus(channels: readonly SmafChannelStatus[], formatType: number): number[] {
  if (channels.length !== SMAF_SCORE_FORMATS.at(formatType)?.channels) {
    throw new FormatError(
      'unwritable',
      `A score track of format type ${formatType} cannot have ${channels.length} channels`,
    );
  }
  if (formatType !== FormatType.handy) return channels.map((status) => packFields(MOBILE_STATUS, status)[0]);
  const nibbles = channels.map(
    (status) => ((status.keyControl & 1) << 3) | (status.vibration ? 4 : 0) | status.channelType,
  );
  return [(nibbles[0] << 4) | nibbles[1], (nibbles[2] << 4) | nibbles[3]];
}
