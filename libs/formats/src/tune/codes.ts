import type { CodeTable } from '../reports/reports.js';

export const TUNE_LOSSES = {
  'tune-text-dropped': 'Metadata, lyrics, chords or marks have no place in a text ringtone.',
  'tune-name-shortened': 'The title was cut to the ten ASCII characters of an RTTTL name.',
} as const satisfies CodeTable;
