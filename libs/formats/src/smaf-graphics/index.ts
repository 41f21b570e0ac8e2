export { lyricsOfGraphics } from '../song/index.js';
export { graphicsEvents, graphicsTree } from './describe.js';
export type { GraphicsChunk, GraphicsEvent, GraphicsTrack } from './document.js';
export { graphicsTrackFor } from './from-graphics.js';
export { graphicsOf } from './to-graphics.js';
export { readGraphicsTrack, writeGraphicsTrack } from './track.js';
