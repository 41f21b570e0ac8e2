import type { ReadContext } from '../core/format.js';
import type { CodeTable, LossLog } from '../reports/reports.js';

export const MFI_DIAGNOSTICS = {
  'mfi-length': 'The file or its header states a wrong length.',
  'mfi-truncated': 'The file ends in the middle of a chunk or an event, or before all its tracks.',
  'mfi-track-count': 'There are more tracks than the header states. All are played.',
  'mfi-no-end-of-track': 'A track has no End of Track event.',
  'mfi-bad-event': 'An event has an impossible value, or ends a loop that never started, and is ignored.',
  'mfi-endless-loop': 'A loop asks to be repeated for ever. It is played once, and marked.',
  'mfi-wave-not-played': 'A wave is missing, or in a coding that its maker has not published, and is silent.',
  'mfi-voices-ignored': "The file defines voices for one maker's chip. General MIDI programs play in their place.",
} as const satisfies CodeTable;

export const MFI_LOSSES = {
  'mfi-text-changed': 'Text was cut, or has characters that Shift-JIS lacks, or MFi has no place for it.',
  'mfi-bends-rounded': 'Pitch bends were rounded to the 64 steps of MFi, by more than a tenth of a semitone.',
  'mfi-restrictions-merged': 'MFi can only forbid passing a tone on. That flag stands for the other restrictions.',
} as const satisfies CodeTable;

export type MfiContext = ReadContext<keyof typeof MFI_DIAGNOSTICS>;
export type MfiLosses = LossLog<keyof typeof MFI_LOSSES>;
