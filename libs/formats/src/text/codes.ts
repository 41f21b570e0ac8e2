import type { CodeTable } from '../reports/reports.js';

export const TEXT_DIAGNOSTICS = {
  'text-encoding-doubtful':
    'The text declares no encoding, and reads almost as well in another, which the message names.',
} as const satisfies CodeTable;
