import type { CodeTable } from '#formats';

/** Why an export is refused. */
export const EXPORT_ERRORS = {
  'limit-exports': 'The tenant has as many exports running as it may.',
} as const satisfies CodeTable;
