import type { CodeTable } from '../reports/reports.js';

export const LEVEL_LOSSES = {
  'clip-volume-fixed':
    'Volume or expression changes while a recording plays, and the streams of the target keep one level.',
  'level-raised': 'A note is quieter than the lowest velocity of the target, and plays at that velocity.',
  'master-volume-stepped': 'Master volume changes were folded into velocities, so they no longer reach held notes.',
} as const satisfies CodeTable;

export const LENGTH_DIAGNOSTICS = {
  'silent-tail': 'Over 10 s of silence follow the last sound. Previews and handset targets end with the music.',
  'absurd-length': 'The song plays for an hour or more, in a way that shows a damaged time or tempo.',
} as const satisfies CodeTable;
