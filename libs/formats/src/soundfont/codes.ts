import type { CodeTable } from '../core/index.js';

export const SOUNDFONT_DIAGNOSTICS = {
  'sf2-table-size': 'A SoundFont table does not hold a whole number of records.',
  'sf2-sample-unusable': 'A SoundFont sample is in ROM or lies outside the sample data, so its zones are silent.',
} as const satisfies CodeTable;
