export * from './artwork.js';
export * from './genres.js';
export * from './id3.js';
export * from './tag-names.js';
export * from './vorbis-comments.js';
