import type { CodeTable } from '#formats';

/** Why a wave cannot be played. */
export const WAVE_ERRORS = {
  'undecodable-wave': 'A wave is marked as MP3 or Vorbis, but no sound can be decoded from it.',
} as const satisfies CodeTable;
