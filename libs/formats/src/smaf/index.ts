export { SMAF_DIAGNOSTICS, SMAF_LOSSES } from './codes.js';
export type * from './document.js';
export { smafFormat } from './format.js';
export { readSmaf } from './read.js';
export { smafToSong } from './to-song/to-song.js';
export { writeSmaf } from './write.js';
