import type { CodeTable } from '#formats';

/** Why a wave cannot be played. */
export const WAVE_ERRORS = {
  'undecodable-wave': 'No sound can be decoded from a recording, or from a wave that is marked as MP3 or Vorbis.',
} as const satisfies CodeTable;
