export {
  MFI_MELODIC_KEYS,
  MFI_TEMPO_RANGE,
  MFI_TRACKS,
  MfiCommand,
  mfiCommandOf,
  mfiHeaderData,
  mfiTracks,
} from './document.js';
export type { MfiDocument, MfiTrack } from './document.js';
export { mfiFormat, mfiVersion } from './format.js';
export { songToMfi } from './from-song.js';
