export type { FittingLossCode, FittingLosses } from '../reports/fitting-codes.js';
export { thinControllers } from './controllers.js';
export { limitParts, type PartLimits } from './parts.js';
export { reducePolyphony, type VoiceCost } from './polyphony.js';
export { spreadChords } from './spread.js';
export { dropsSilentTail, withoutModuleSettings } from './module-settings.js';
export { asPlayed, withoutUnplayedSound } from './played-range.js';
