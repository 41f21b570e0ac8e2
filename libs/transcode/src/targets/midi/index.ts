import type { Target } from '../../target.js';
import { smf0Target, smf1Target, smfTarget, xfTarget } from './plain-targets.js';
import { gmLiteTarget, spMidiTarget } from './profile-targets.js';

export { innerSmf } from './inner-smf.js';
export { fitSpMidi, type SpMidiOptions } from './sp-midi/fit.js';
export { spMidiFindings } from './sp-midi/rules.js';

export const MIDI_TARGETS: readonly Target[] = [
  smfTarget,
  smf0Target,
  smf1Target,
  xfTarget,
  gmLiteTarget,
  spMidiTarget,
];
