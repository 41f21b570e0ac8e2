import type { Bitmap, EncodedImage, Graphics, Size } from '#formats';
import { cssColor, reducedColor } from './colors.js';
import type { Area, Colors, DisplayList, Shape } from './display-list.js';

interface Pixels {
  data: Uint8ClampedArray;
}

/** What the painter needs of a 2D canvas context. A browser's and @napi-rs/canvas's both fit. */
export interface Pen {
  readonly canvas: Size;
  fillStyle: unknown;
  font: string;
  textAlign: string;
  textBaseline: string;
  globalCompositeOperation: string;
  imageSmoothingEnabled: boolean;
  save(): void;
  restore(): void;
  beginPath(): void;
  rect(x: number, y: number, width: number, height: number): void;
  clip(): void;
  translate(x: number, y: number): void;
  scale(x: number, y: number): void;
  rotate(angle: number): void;
  fillRect(x: number, y: number, width: number, height: number): void;
  fillText(text: string, x: number, y: number, maxWidth: number): void;
  drawImage(source: object, x: number, y: number): void;
  createPattern(source: object, repetition: 'repeat'): unknown;
  getImageData(x: number, y: number, width: number, height: number): Pixels;
  putImageData(pixels: object, x: number, y: number): void;
}

/** What differs between a browser and a server. */
export interface CanvasHost {
  /** A CSS font family list that covers Japanese. */
  fontFamily: string;
  createPen(width: number, height: number): Pen;
  decodeImage(image: EncodedImage): Promise<object>;
}

/** The share of a character's cell that lies above the baseline, in East Asian fonts. */
const ASCENT = 0.88;
const MOST_VARIANTS = 4;

const channelsOf = (color: number): [number, number, number] => [color >> 16, (color >> 8) & 0xff, color & 0xff];

function fillArea(pen: Pen, { x, y, width, height }: Area, style: unknown): void {
  pen.fillStyle = style;
  pen.fillRect(x, y, width, height);
}

/** Draws display lists, and keeps the pictures that it has decoded. */
export class Painter {
  private readonly decoded = new Map<EncodedImage, object>();
  private readonly variants = new Map<Bitmap | EncodedImage, Map<string, object>>();

  constructor(private readonly host: CanvasHost) {}

  /** Decodes the images of some graphics, or of one frame. One that is damaged is not drawn, as on a handset. */
  async load(source: Graphics | DisplayList): Promise<void> {
    const parts =
      'layers' in source ? source.layers.flatMap(({ shapes }) => shapes) : source.objects.map(({ content }) => content);
    for (const image of new Set(parts.flatMap((part) => ('image' in part ? part.image : [])))) {
      const picture = this.decoded.get(image) ?? (await this.host.decodeImage(image).catch(() => undefined));
      if (picture) this.decoded.set(image, picture);
    }
  }

  /** Fills the pen's whole canvas with the picture. */
  paint(pen: Pen, list: DisplayList): void {
    pen.save();
    pen.scale(pen.canvas.width / list.width, pen.canvas.height / list.height);
    pen.imageSmoothingEnabled = false;
    fillArea(pen, { x: 0, y: 0, width: list.width, height: list.height }, cssColor(list.background));
    for (const { clip, offset, shapes } of list.layers) {
      pen.save();
      pen.beginPath();
      pen.rect(clip.x, clip.y, clip.width, clip.height);
      pen.clip();
      pen.translate(offset.x, offset.y);
      for (const shape of shapes) this.draw(pen, shape);
      pen.restore();
    }
    pen.restore();
  }

  private draw(pen: Pen, shape: Shape): void {
    if (shape.type === 'fill') return fillArea(pen, shape.area, cssColor(shape.color));
    if (shape.type === 'glyph') return this.drawGlyph(pen, shape);
    const { area, origin } = shape;
    const picture = shape.type === 'bitmap' ? shape.bitmap : shape.image;
    const source =
      shape.type === 'bitmap'
        ? this.colored(shape.bitmap, shape.colors)
        : this.keyed(shape.image, shape.transparentColor);
    if (!source) return;
    const isOneCopy =
      origin.x === area.x && origin.y === area.y && area.width === picture.width && area.height === picture.height;
    if (isOneCopy) return pen.drawImage(source, area.x, area.y);
    pen.save();
    pen.translate(origin.x, origin.y);
    fillArea(pen, { ...area, x: area.x - origin.x, y: area.y - origin.y }, pen.createPattern(source, 'repeat'));
    pen.restore();
  }

  private drawGlyph(pen: Pen, glyph: Shape & { type: 'glyph' }): void {
    const { area, colors } = glyph;
    if (colors.font !== undefined) {
      if (colors.back !== undefined) fillArea(pen, area, cssColor(colors.back));
      return this.write(pen, glyph, colors.font);
    }
    if (colors.back === undefined) return;
    // A transparent character is a hole in its background.
    const [cell, cellArea] = [this.host.createPen(area.width, area.height), { ...area, x: 0, y: 0 }];
    fillArea(cell, cellArea, cssColor(colors.back));
    cell.globalCompositeOperation = 'destination-out';
    this.write(cell, { ...glyph, area: cellArea }, 0);
    pen.drawImage(cell.canvas, area.x, area.y);
  }

  private write(pen: Pen, { area, text, fontSize, turned }: Shape & { type: 'glyph' }, color: number): void {
    pen.save();
    pen.translate(area.x + area.width / 2, area.y + area.height / 2);
    if (turned) pen.rotate(Math.PI / 2);
    pen.font = `${fontSize}px ${this.host.fontFamily}`;
    pen.textAlign = 'center';
    pen.textBaseline = 'alphabetic';
    pen.fillStyle = cssColor(color);
    pen.fillText(text, 0, (ASCENT - 0.5) * fontSize, area.width);
    pen.restore();
  }

  private colored(bitmap: Bitmap, { font, back }: Colors): object {
    return this.variant(bitmap, `${font} ${back}`, undefined, (data) => {
      const [unset, set] = [back, font].map((color) =>
        color === undefined ? [0, 0, 0, 0] : [...channelsOf(color), 0xff],
      );
      for (let dot = 0; dot < data.length / 4; dot++) {
        data.set(bitmap.bits[dot >> 3] & (0x80 >> (dot & 7)) ? set : unset, 4 * dot);
      }
    });
  }

  /** Images keep their own colours. Only the test for transparency reduces them to 256, as a handset does. */
  private keyed(image: EncodedImage, transparentColor: number | undefined): object | undefined {
    const picture = this.decoded.get(image);
    if (!picture || transparentColor === undefined) return picture;
    const key = reducedColor(...channelsOf(transparentColor));
    return this.variant(image, String(key), picture, (data) => {
      for (let at = 0; at < data.length; at += 4) {
        if (reducedColor(data[at], data[at + 1], data[at + 2]) === key) data[at + 3] = 0;
      }
    });
  }

  private variant(
    of: Bitmap | EncodedImage,
    name: string,
    base: object | undefined,
    edit: (data: Uint8ClampedArray) => void,
  ): object {
    const known = this.variants.get(of) ?? new Map<string, object>();
    const found = known.get(name);
    if (found) return found;
    const pen = this.host.createPen(of.width, of.height);
    if (base) pen.drawImage(base, 0, 0);
    const pixels = pen.getImageData(0, 0, of.width, of.height);
    edit(pixels.data);
    pen.putImageData(pixels, 0, 0);
    if (known.size >= MOST_VARIANTS) known.clear();
    this.variants.set(of, known.set(name, pen.canvas));
    return pen.canvas;
  }
}
