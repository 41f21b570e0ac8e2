// What `carillon/transcode` promises its users. Sibling projects import index.ts instead.
export { fingerprintSimilarity, melodyFingerprint, findMelody, convert, convertSong } from './index.js';
export { TRANSCODE_ERRORS, TranscodeError, SizeError, compareAudio, measureFidelity, isTargetName } from './index.js';
export { TARGET_INFO, TARGET_NAMES, validate } from './index.js';
export type { ConvertOptions, Conversion, Finding, TargetInfo, TargetName, Validation } from './index.js';

export * from './deprecated.js';
export type { FindingCode, LossCode } from './index.js';
