import type { CodeTable } from '../core/index.js';

export const RECORDING_DIAGNOSTICS = {
  'recording-truncated': 'A recording ends before the length that it states, or in the middle of a frame.',
  'recording-damaged': 'Frames of a recording fail their checksum, or other bytes lie among them.',
  'recording-misnamed': 'The name of a recording ends like that of another format. It is read as what it is.',
  'recording-mixed-down': 'A recording has more than two channels, which are mixed into one.',
  'recording-streams-ignored': 'A file has video or further recordings; only its first sound track is used.',
  'recording-tag': 'A tag of a recording is broken, and is left out.',
} as const satisfies CodeTable;
