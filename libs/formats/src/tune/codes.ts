import type { CodeTable } from '../reports/reports.js';

export const TUNE_LOSSES = {
  'tune-text-dropped': 'Metadata, lyrics, chords or marks have no place in a ringtone of one voice.',
  'tune-name-shortened':
    'The title was cut to the ten ASCII characters of an RTTTL name, or the 15 Latin ones of a Nokia tone.',
  'tune-cut': 'The melody is longer than the one pattern of a Nokia tone, and lost its end.',
} as const satisfies CodeTable;

export const NOTE_LIST_DIAGNOSTICS = {
  'tune-bad-note': 'Text among the notes of an eMelody, Composer or Flipper tune is no note, and is skipped.',
  'tune-setting-assumed':
    'The tempo, or the default length or octave, is missing or out of range. The usual one is taken.',
  'tune-more-tunes': 'The file goes on with another tune. Only the first is read.',
  'tune-bad-text': 'Some bytes are no characters of the encoding.',
} as const satisfies CodeTable;
