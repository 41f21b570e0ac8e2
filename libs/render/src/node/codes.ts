import type { CodeTable } from '#formats';

/** Why a sound bank cannot be loaded. */
export const BANK_ERRORS = {
  'unreadable-bank': 'The file named as the sound bank cannot be read, or is not a usable SF2, SF3 or DLS bank.',
} as const satisfies CodeTable;
