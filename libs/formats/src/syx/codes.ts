import type { CodeTable } from '../reports/reports.js';

export const SYX_DIAGNOSTICS = {
  'syx-stray-bytes': 'Bytes in a MIDI stream belong to no message, and a receiver ignores them.',
  'syx-unterminated': 'An exclusive message in a MIDI stream does not end with F7.',
} as const satisfies CodeTable;
