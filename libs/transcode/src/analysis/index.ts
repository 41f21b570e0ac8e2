export { fingerprintSimilarity, melodyFingerprint } from './fingerprint.js';
export { findMelody } from './melody.js';
export { phraseEnds } from './phrases.js';
export { groupBy, type PlayedNote, playedNotes } from './played-notes.js';
export { analyseArrangement, presenceOf, rankParts } from './roles.js';
