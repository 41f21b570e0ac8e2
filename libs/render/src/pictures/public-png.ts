// What `carillon/render/png` promises its users. Sibling projects import png.ts instead.
export { drawOnCanvas, type FrameOptions, framePng, type ThumbnailOptions, thumbnailPng } from './png.js';
