import type { CodeTable } from '#formats';

export const COMMAND_LINE_ERRORS = {
  'file-unreadable': 'An input file is missing or cannot be read.',
  'no-tones': 'A folder or archive holds no tone.',
  'output-unwritable': 'The result cannot be written where it was asked for.',
  'output-is-input': 'The result would overwrite one of the input files.',
  'command-crashed': 'A fault in Carillon itself stopped work on this file.',
} as const satisfies CodeTable;
