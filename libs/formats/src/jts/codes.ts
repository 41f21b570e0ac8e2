import type { ReadContext } from '../core/format.js';
import type { CodeTable } from '../reports/reports.js';

export const JTS_DIAGNOSTICS = {
  'jts-truncated': 'The tone sequence ends in the middle of an event or a block.',
  'jts-bad-event': 'An event is unknown, out of place or out of range, and is skipped.',
  'jts-missing-block': 'A block is played before its definition is complete, and is skipped.',
} as const satisfies CodeTable;

export type JtsContext = ReadContext<keyof typeof JTS_DIAGNOSTICS>;
