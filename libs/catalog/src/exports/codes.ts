import type { CodeTable } from '#formats';

/** Why an export is refused, or fails. */
export const EXPORT_ERRORS = {
  'export-incomplete': 'The store has lost files. The parts hold everything else, and `missing` names what they lack.',
  'limit-exports': 'The tenant has as many exports running as it may.',
} as const satisfies CodeTable;
