import { Clock, type GraphicObject, type Graphics, karaokeGraphics, type Size, type Song, type Tiling } from '#formats';
import { colorOf } from './colors.js';
import {
  type Area,
  type Colors,
  type DisplayList,
  type Drawing,
  fillOf,
  intersection,
  isEmpty,
  type Layer,
  type Point,
} from './display-list.js';
import { bannerLayers, isBlinked, openPart, positionAt, shownSize } from './effects.js';
import { place } from './placement.js';
import { setText, setTextBlock } from './typesetting.js';

/** Far more than a handset could draw. A frame stops here, so that no file can make one cost minutes. */
const MOST_SHAPES = 20_000;

/** An object at one moment of its life. */
class Appearance {
  constructor(
    private readonly object: GraphicObject,
    private readonly graphics: Graphics,
    private readonly ms: number,
  ) {}

  layers(): Layer[] {
    const { object, ms } = this;
    const { screen } = this.graphics;
    if (isBlinked(object.blink, ms)) return [];
    const drawing = this.drawing();
    const size = shownSize(drawing, object.banner);
    const corner = positionAt(object, size, screen, ms);
    const clip = intersection(openPart({ ...corner, ...size }, object.fill, ms), { x: 0, y: 0, ...screen });
    if (isEmpty(clip)) return [];
    if (!object.banner) return [{ clip, offset: corner, shapes: drawing.shapes }];
    const hasInk = object.content.kind !== 'image' && object.content.kind !== 'rectangle';
    const gapColor = hasInk ? this.colors().back : this.color(object.banner.backColor);
    return bannerLayers(drawing, object.banner, { corner, clip, gapColor }, ms);
  }

  private color(index: number): number | undefined {
    return index === this.object.transparentColor ? undefined : colorOf(index, this.graphics.palette);
  }

  /** Of the whole object, or of its nth printed glyph. */
  private colors(glyph: number = -1): Colors {
    const { ink, wipedInk, wipeMs = Infinity, wipeSequenceMs, colorBlink } = this.object;
    const isWiped = this.ms >= Math.min(wipeMs, wipeSequenceMs?.[glyph] ?? Infinity);
    const { font, back } = isWiped === isBlinked(colorBlink, this.ms) ? ink : wipedInk;
    return { font: this.color(font), back: this.color(back) };
  }

  private drawing(): Drawing {
    const { content, fontSize, vertical, transparentColor } = this.object;
    const { screen, palette } = this.graphics;
    const style = { fontSize, vertical, colorsOf: (glyph: number) => this.colors(glyph) };
    switch (content.kind) {
      case 'text':
        return setText(content.glyphs, style);
      case 'textBlock':
        return setTextBlock(content, style, screen, this.color(content.backColor));
      case 'rectangle': {
        const { width, height, color } = content;
        return { width, height, shapes: fillOf({ x: 0, y: 0, width, height }, this.color(color)) };
      }
      case 'bitmap': {
        const { bitmap, tiling } = content;
        const cover = coverOf(bitmap, tiling, screen);
        return { ...cover.area, shapes: [{ type: 'bitmap', ...cover, bitmap, colors: this.colors() }] };
      }
      case 'image': {
        const { image, tiling } = content;
        const cover = coverOf(image, tiling, screen);
        const key = transparentColor === undefined ? undefined : colorOf(transparentColor, palette);
        return { ...cover.area, shapes: [{ type: 'image', ...cover, image, transparentColor: key }] };
      }
    }
  }
}

/** The area that a picture covers, once or as tiles, and where one copy starts. */
function coverOf(picture: Size, tiling: Tiling | undefined, screen: Size): { area: Area; origin: Point } {
  const { width, height } = tiling ?? picture;
  const area = { x: 0, y: 0, width: width || screen.width, height: height || screen.height };
  return { area, origin: tiling ? place(tiling.phase, picture, area) : { x: 0, y: 0 } };
}

/** What graphics show at a time, in milliseconds from tick 0. It depends on nothing else. */
export function displayListAt(graphics: Graphics, ms: number): DisplayList {
  const { screen, backdrops, palette, objects, durationMs } = graphics;
  const backdrop = backdrops.findLast((change) => change.ms <= ms) ?? backdrops[0];
  const layers: Layer[] = [];
  let cost = 0;
  // SMAF 6.3.4: the end of the track erases every object, whatever its lifetime.
  for (const object of ms < durationMs ? objects : []) {
    if (ms < object.startMs || ms >= object.startMs + object.lifeMs) continue;
    for (const layer of new Appearance(object, graphics, ms - object.startMs).layers()) {
      cost += layer.shapes.length;
      if (layer.shapes.length > 0 && cost <= MOST_SHAPES) layers.push(layer);
    }
    if (cost > MOST_SHAPES) break;
  }
  return { ...screen, background: colorOf(backdrop.color, palette), layers };
}

/** What plays on a song's screen: its own graphics, or else its lyrics as karaoke. */
export function screenOf(song: Song): Graphics | undefined {
  return song.graphics ?? karaokeGraphics(song);
}

/** Milliseconds from tick 0 to the start point, from which previews and inspections count. */
export function startPointMs(song: Song): number {
  return new Clock(song.timing).msAt(song.startTick);
}
