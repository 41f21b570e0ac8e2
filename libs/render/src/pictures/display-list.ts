import type { Bitmap, EncodedImage, Size } from '#formats';

/** A place, in pixels from the top left. */
export interface Point {
  x: number;
  y: number;
}

/** A rectangle, in pixels. */
export type Area = Point & Size;

/** The colours of a two-colour shape, as 0xRRGGBB. One that is absent is transparent. */
export interface Colors {
  font?: number;
  back?: number;
}

/** A picture repeats over its `area`, with one copy's top left at `origin`. */
export type Shape =
  | { type: 'fill'; area: Area; color: number }
  | { type: 'glyph'; area: Area; text: string; fontSize: number; colors: Colors; turned: boolean }
  | { type: 'bitmap'; area: Area; origin: Point; bitmap: Bitmap; colors: Colors }
  | { type: 'image'; area: Area; origin: Point; image: EncodedImage; transparentColor?: number };

/** Shapes moved by `offset`, and seen only within `clip`. */
export interface Layer {
  clip: Area;
  offset: Point;
  shapes: readonly Shape[];
}

/** All that one picture shows, back to front, in dots. */
export interface DisplayList extends Size {
  background: number;
  layers: Layer[];
}

/** An object's shapes, from its own top left. */
export interface Drawing extends Size {
  shapes: Shape[];
}

export function intersection(a: Area, b: Area): Area {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x);
  return { x, y, width, height: Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y) };
}

export function isEmpty({ width, height }: Size): boolean {
  return width <= 0 || height <= 0;
}

/** A filled area, or nothing where the colour is transparent. */
export function fillOf(area: Area, color: number | undefined): Shape[] {
  return color === undefined || isEmpty(area) ? [] : [{ type: 'fill', area, color }];
}
