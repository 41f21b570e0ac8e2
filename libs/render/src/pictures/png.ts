import { createRequire } from 'node:module';
import { type Canvas, createCanvas, GlobalFonts, loadImage } from '@napi-rs/canvas';
import type { Song } from '#formats';
import { describeRange, isInRange, type Range, RANGES } from '#media';
import { PictureError } from './codes.js';
import type { DisplayList } from './display-list.js';
import { displayListAt, screenOf, startPointMs } from './frame.js';
import { type CanvasHost, Painter } from './painter.js';
import { pianoRoll } from './piano-roll.js';

/** Which moment `framePng` draws, and how large. */
export interface FrameOptions {
  /** Seconds from the song's start point; 0 by default. */
  at?: number;
  /** Pixels for each dot of the handset's screen, 1 to 8; 1 by default. */
  scale?: number;
}

/** How large `thumbnailPng` draws. */
export interface ThumbnailOptions {
  /** 16 to 4,096 pixels; 320 by 96 by default. */
  width?: number;
  height?: number;
}

const FONT_SUBSETS = ['latin', 'japanese', 'latin-ext', 'cyrillic', 'vietnamese'];

let host: CanvasHost | undefined;

/** The fonts come with the package, so a frame looks the same on every server. */
function canvasHost(): CanvasHost {
  if (host) return host;
  const families = FONT_SUBSETS.map((subset) => {
    const file = `@fontsource/noto-sans-jp/files/noto-sans-jp-${subset}-400-normal.woff2`;
    GlobalFonts.registerFromPath(createRequire(import.meta.url).resolve(file), `Carillon ${subset}`);
    return `"Carillon ${subset}"`;
  });
  return (host = {
    fontFamily: [...families, 'sans-serif'].join(', '),
    createPen: (width, height) => createCanvas(width, height).getContext('2d'),
    decodeImage: ({ bytes }) => loadImage(Buffer.from(bytes)),
  });
}

function check(name: string, value: number, range: Range): void {
  if (isInRange(value, range)) return;
  throw new PictureError('invalid-picture-option', `${name} must be ${describeRange(range)}, not ${value}`);
}

/** Draws a display list on a canvas of its own. */
export async function drawOnCanvas(list: DisplayList, scale: number = 1): Promise<Canvas> {
  const canvas = createCanvas(list.width * scale, list.height * scale);
  const painter = new Painter(canvasHost());
  await painter.load(list);
  painter.paint(canvas.getContext('2d'), list);
  return canvas;
}

/** What the handset's screen shows at one time: the song's graphics, or else its lyrics as karaoke. */
export async function framePng(song: Song, { at = 0, scale = 1 }: FrameOptions = {}): Promise<Uint8Array> {
  check('The time', at, RANGES.time);
  const graphics = screenOf(song);
  if (!graphics) throw new PictureError('no-pictures', 'The song has neither graphics nor lyrics');
  const fitting = Math.floor(RANGES.pictureSide.max / Math.max(graphics.screen.width, graphics.screen.height));
  check('scale', scale, { ...RANGES.pictureScale, max: Math.min(RANGES.pictureScale.max, fitting) });
  return (await drawOnCanvas(displayListAt(graphics, startPointMs(song) + at * 1000), scale)).encode('png');
}

/** A piano roll of the whole song. */
export async function thumbnailPng(
  song: Song,
  { width = 320, height = 96 }: ThumbnailOptions = {},
): Promise<Uint8Array> {
  check('width', width, RANGES.pictureSide);
  check('height', height, RANGES.pictureSide);
  return (await drawOnCanvas(pianoRoll(song, { width, height }))).encode('png');
}
