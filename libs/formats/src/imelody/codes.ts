import type { CodeTable } from '../reports/reports.js';

export const IMELODY_DIAGNOSTICS = {
  'imelody-bad-item': 'Text in the melody is no note, rest, volume, effect or repeat, and is skipped.',
  'imelody-bad-header': 'A header line has a value that cannot be used, and is ignored.',
  'imelody-no-begin': 'The BEGIN:IMELODY line is missing.',
  'imelody-no-end': 'The END:IMELODY line is missing.',
  'imelody-bad-repeat': 'A repeat lacks a bracket or its count. What it holds is played once.',
  'imelody-endless-repeat': 'A repeat is endless, and is played once.',
  'imelody-more-tunes': 'The file goes on with other tunes. Only the first is read.',
  'imelody-bad-text': 'Some bytes are no characters of the encoding.',
} as const satisfies CodeTable;
