import type { CodeTable } from '../core/index.js';

/** Irregularities of the RIFF container, in banks and waves alike. */
export const RIFF_DIAGNOSTICS = {
  'riff-size': 'A RIFF or LIST chunk states another size than its contents have.',
  'riff-truncated': 'A RIFF chunk is cut short.',
  'riff-unpadded': 'A RIFF chunk of odd size lacks its pad byte.',
  'riff-stray-bytes': 'Bytes in or after a RIFF list belong to no chunk.',
} as const satisfies CodeTable;

export const RIFF_LOSSES = {
  'riff-info-field': 'A metadata field has no chunk in a RIFF INFO list.',
} as const satisfies CodeTable;
