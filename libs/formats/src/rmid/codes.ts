import type { CodeTable } from '../reports/reports.js';

export const RMID_DIAGNOSTICS = {
  'rmid-bad-bank': 'The embedded bank cannot be read, so the song plays on General MIDI.',
  'rmid-unknown-encoding': 'The INFO list names a text encoding that does not exist, so the encoding is detected.',
} as const satisfies CodeTable;
