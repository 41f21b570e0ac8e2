export { PictureError } from './codes.js';
export { cssColor } from './colors.js';
export type { Area, Colors, DisplayList, Layer, Point, Shape } from './display-list.js';
export { displayListAt, screenOf, startPointMs } from './frame.js';
export * from './lyric-sheets.js';
export { type CanvasHost, Painter, type Pen } from './painter.js';
export { partColor, pianoRoll } from './piano-roll.js';
