import type { CodeTable } from '../core/index.js';

export const WAV_DIAGNOSTICS = {
  'wav-truncated': 'The audio data of a WAV file is cut short.',
  'wav-mixed-down': 'A WAV file has more than two channels, which are mixed into one.',
} as const satisfies CodeTable;
