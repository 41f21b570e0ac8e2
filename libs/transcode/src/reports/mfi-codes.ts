import type { CodeTable } from '#formats';

export const MFI_RULES = {
  'mfi-required': 'The file must be MFi.',
  'mfi-type': 'A ringtone has the type 1, and a song the type 2.',
  'mfi-header': 'The header states a generation from 01 to 05, a title and a source.',
  'mfi-tracks': 'There are 1 to 4 tracks, as many as the header states.',
  'mfi-end-of-track': 'Each track ends with its one End of Track event.',
  'mfi-tempo': 'A tempo is 20 to 255, and is stated, since players differ on the default.',
  'mfi-maker-message': "A maker's own message is obeyed only by that maker's handsets.",
  'mfi-size': 'Handsets of the 503i series take about 10 kB.',
} as const satisfies CodeTable;
