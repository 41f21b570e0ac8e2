export { smf0Target, smf1Target, smfTarget, xfTarget } from './plain-targets.js';
export { gmLiteTarget, spMidiTarget } from './profile-targets.js';
export { innerSmf } from './inner-smf.js';
export { fitSpMidi, type SpMidiOptions } from './sp-midi/fit.js';
export { spMidiFindings } from './sp-midi/rules.js';
