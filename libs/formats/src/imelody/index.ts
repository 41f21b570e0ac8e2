export { TUNE_LOSSES } from '../tune/codes.js';
export {
  type NoteLength,
  ticksOfLength,
  type Tune,
  TUNE_STYLES,
  TUNE_TEMPO_RANGE,
  TUNE_TICKS_PER_QUARTER,
  type TuneStep,
  type TuneStyle,
} from '../tune/tune.js';
export { IMELODY_DIAGNOSTICS } from './codes.js';
export type { ImelodyDocument, ImelodyField, ImelodyItem } from './document.js';
export { IMELODY_FIELDS, imelodyFormat } from './format.js';
export { IMELODY_LINE_BYTES, tuneToImelody } from './from-tune.js';
