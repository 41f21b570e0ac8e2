import type { CodeTable } from '../reports/reports.js';

export const RTTTL_DIAGNOSTICS = {
  'rtttl-bad-note': 'Text among the notes is no note or setting, and is skipped.',
  'rtttl-cut-note': 'The text ends in the middle of a note, which is left out.',
  'rtttl-punctuation': 'A comma between notes, or the colon after the settings, is missing.',
  'rtttl-bad-setting': 'A setting has a value that cannot be used, and is ignored.',
  'rtttl-unknown-setting': 'A setting of an unknown name is ignored.',
  'rtttl-more-tunes': 'The file goes on with other tunes or text. Only the first tune is read.',
  'rtttl-loop': 'The tune asks to be repeated, and is played once.',
  'rtttl-bad-text': 'Some bytes are no characters of the encoding.',
} as const satisfies CodeTable;
