// What `carillon/render/pictures` promises its users. Sibling projects import index.ts instead.
export { PictureError, displayListAt, screenOf, startPointMs, sungLines, lyricSheet, LYRIC_FORMATS } from './index.js';
export { LYRIC_MEDIA_TYPES, Painter, pianoRoll } from './index.js';
export type { Area, Colors, DisplayList, Layer, Point, Shape, LyricFormat, LyricOptions, CanvasHost } from './index.js';
export type { Pen } from './index.js';

export * from './deprecated.js';
