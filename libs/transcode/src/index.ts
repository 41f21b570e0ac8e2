export { findMelody, fingerprintSimilarity, melodyFingerprint, rankParts } from './analysis/index.js';
export type { FindingCode, LossCode } from './codes.js';
export * from './convert.js';
export * from './errors.js';
export { compareAudio } from './fidelity/compare.js';
export { measureFidelity } from './fidelity/measure.js';
export { isTargetName, TARGET_INFO, TARGET_NAMES, type TargetInfo, type TargetName } from '#media';
export type { Finding } from './target.js';
export * from './validate.js';
