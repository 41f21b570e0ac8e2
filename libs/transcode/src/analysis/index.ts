export { fingerprintSimilarity, melodyFingerprint } from './fingerprint.js';
export { findMelody } from './melody.js';
export { musicalEndMs, phraseEnds } from './phrases.js';
export { analyseArrangement, presenceOf, rankParts } from './roles.js';
