import type { CodeTable } from '#formats';

export const VOICE_LOSSES = {
  'program-chosen-by-sound':
    "An instrument's own number named a General MIDI program that sounds unlike it, so a closer one was chosen.",
} as const satisfies CodeTable;
