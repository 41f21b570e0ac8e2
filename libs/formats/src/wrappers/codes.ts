import type { ReadContext } from '../core/format.js';
import type { CodeTable } from '../reports/reports.js';

export const WRAPPER_DIAGNOSTICS = {
  'dm-forward-lock': 'The tone came in a forward-lock message, and so may not be passed on.',
  'dm-unclosed': 'The forward-lock message lacks its closing boundary.',
  'rmf-sounds-ignored': "The RMF file's own instruments are not read. Its MIDI file plays on General MIDI.",
} as const satisfies CodeTable;

export type WrapperContext = ReadContext<keyof typeof WRAPPER_DIAGNOSTICS>;
