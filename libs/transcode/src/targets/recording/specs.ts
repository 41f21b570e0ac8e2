import { AUDIO_FORMAT_INFO, type FormatName } from '#media';
import {
  butterworth,
  ENCODERS,
  type Levelling,
  type OpenEncoder,
  qualitiesFrom,
  type Quality,
  TELEPHONE_ENCODERS,
} from '#render';

const TELEPHONE_RATE = 8000;

/** What one kind of phone or network takes. */
export interface RecordingSpec {
  /** As `inspect` names them. */
  format: FormatName;
  variant: string;
  encoder: OpenEncoder;
  /** From the best down, for a source with this many channels. */
  qualities(channels: 1 | 2): Quality[];
  /** Its only sample rate, at which it is mono. */
  rate?: number;
  /** What a song is cut to, and the most that `duration` or `loops` can ask for. */
  usualSeconds: number;
  mostSeconds: number;
  levelling: Pick<Levelling, 'loudness' | 'normalizeUnder' | 'filters'>;
  holdsTags?: boolean;
  /** The phone repeats it, so its end must lead into its start. */
  loops?: boolean;
  /** A decoder may play this much padding, which must not take it past `mostSeconds`. */
  paddingFrames?: number;
}

/** A ringtone has to be heard across a room, so it is louder than a preview. */
function ringtone(format: 'm4a' | 'vorbis'): Omit<RecordingSpec, 'variant' | 'mostSeconds'> {
  return {
    format,
    encoder: ENCODERS[format],
    qualities: (channels) => qualitiesFrom(format, { rate: 44100, channels, bitrate: channels === 2 ? 128 : 80 }),
    usualSeconds: 30,
    levelling: { loudness: -14, normalizeUnder: AUDIO_FORMAT_INFO[format].peakCeiling },
    holdsTags: true,
  };
}

function telephone(bitrates: number[]): Pick<RecordingSpec, 'rate' | 'qualities' | 'usualSeconds' | 'mostSeconds'> {
  const qualities = bitrates.map((bitrate): Quality => ({ rate: TELEPHONE_RATE, channels: 1, bitrate }));
  return { rate: TELEPHONE_RATE, qualities: () => qualities, usualSeconds: 30, mostSeconds: 15 * 60 };
}

export const M4R: RecordingSpec = { ...ringtone('m4a'), variant: 'aac-lc', mostSeconds: 30, paddingFrames: 1024 };

export const ANDROID_OGG: RecordingSpec = {
  ...ringtone('vorbis'),
  variant: 'vorbis',
  mostSeconds: 3 * 60,
  loops: true,
};

export const AMR: RecordingSpec = {
  ...telephone([12.2, 10.2, 7.95, 7.4, 6.7, 5.9, 5.15, 4.75]),
  format: 'amr',
  variant: 'amr-nb',
  encoder: TELEPHONE_ENCODERS.amr,
  // Bass that such a phone cannot play would take its level and its bits.
  levelling: { loudness: -16, normalizeUnder: -3, filters: butterworth('high', 150, 4, TELEPHONE_RATE) },
};

/** It is heard at the ear, in the band of a telephone line and at about the level of speech. */
export function ringback(law: 'mulaw' | 'alaw'): RecordingSpec {
  const filters = [...butterworth('high', 300, 8, TELEPHONE_RATE), ...butterworth('low', 3400, 8, TELEPHONE_RATE)];
  const levelling = { loudness: -20, normalizeUnder: -6, filters };
  return { ...telephone([64]), format: 'wav', variant: law, encoder: TELEPHONE_ENCODERS[law], levelling };
}
