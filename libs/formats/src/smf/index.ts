export type { PatchAddress } from './bank-rules.js';
export {
  payloadOf as smfPayloadOf,
  type SmfChunk,
  type SmfDivision,
  type SmfDocument,
  type SmfEvents,
  type SmfHeader,
  type SmfTrack,
  smfTracks,
} from './document.js';
export { smfFormat } from './format.js';
export type { BakedSounds } from './from-song/performance.js';
export { type SmfWriteOptions, songToSmf } from './from-song/song-to-smf.js';
export { decodeMeta, encodeMeta, type MetaEvent } from './meta.js';
export { readSmf, smfLength } from './read.js';
export { type SmfSurroundings, smfToSong } from './to-song/smf-to-song.js';
export { writeSmf } from './write.js';
export { rearrangeSmf } from './rearrange.js';
export { withSetupBar } from './setup-bar.js';
export { SMF_DIAGNOSTICS, SMF_LOSSES } from './codes.js';
export { VIBRATOR as VIBRATOR_PATCH } from './bank-rules.js';
export { withoutPreamble } from './preamble.js';
export { shiftsKeys } from './to-song/module-parameters.js';
