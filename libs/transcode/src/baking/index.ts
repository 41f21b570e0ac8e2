export { type BakedSong, type BakeOptions, bakeSong } from './bake.js';
export { bankOf, type SongBank } from './bank.js';
