export * from './errors.js';
export * from './target-names.js';
export type { Finding } from './target.js';
export { findMelody, fingerprintSimilarity, melodyFingerprint, rankParts } from './analysis/index.js';
export { compareAudio } from './fidelity/compare.js';
