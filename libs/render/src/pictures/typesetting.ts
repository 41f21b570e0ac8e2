import { type Glyph, glyphWidth, type GraphicContent, type GraphicObject, isPrinted, type Size } from '#formats';
import { type Area, type Colors, type Drawing, fillOf, type Shape } from './display-list.js';

type Style = Pick<GraphicObject, 'fontSize' | 'vertical'> & {
  /** The colours of the nth printed glyph. */
  colorsOf(index: number): Colors;
};

interface Line {
  glyphs: Glyph[];
  length: number;
  /** The share of the free room that comes before it. */
  alignment: number;
}

/** In a column these lie on their side. */
const TURNED_IN_COLUMNS = /[ー―－～〜…‥（）「」『』【】［］〈〉《》()[\]-]/;

function advanceOf(glyph: Glyph, { fontSize, vertical }: Style): number {
  return vertical ? (glyph.bitmap?.height ?? fontSize) : glyphWidth(glyph, fontSize);
}

/** SMAF 6.3.6: a line feed ends a line, one tab centres it and two align it right. A full line wraps. */
function breakLines(glyphs: readonly Glyph[], span: number, style: Style): Line[] {
  const lines: Line[] = [{ glyphs: [], length: 0, alignment: 0 }];
  for (const glyph of glyphs) {
    const line = lines[lines.length - 1];
    if (glyph.text === '\n') lines.push({ glyphs: [], length: 0, alignment: 0 });
    if (glyph.text === '\t') line.alignment = Math.min(1, line.alignment + 0.5);
    if (!isPrinted(glyph)) continue;
    const advance = advanceOf(glyph, style);
    if (line.length + advance > span) {
      lines.push({ glyphs: [glyph], length: advance, alignment: line.alignment });
    } else {
      line.glyphs.push(glyph);
      line.length += advance;
    }
  }
  return lines.length > 1 && lines[lines.length - 1].length === 0 ? lines.slice(0, -1) : lines;
}

function glyphShape({ text, bitmap }: Glyph, area: Area, colors: Colors, { fontSize, vertical }: Style): Shape {
  if (!bitmap) return { type: 'glyph', area, text, fontSize, colors, turned: vertical && TURNED_IN_COLUMNS.test(text) };
  const origin = { x: area.x, y: area.y };
  return { type: 'bitmap', area: { ...origin, width: bitmap.width, height: bitmap.height }, origin, bitmap, colors };
}

/** Rows run down the page, and columns from right to left. */
function setLines(lines: readonly Line[], span: number, lineSpace: number, style: Style): Drawing {
  const { fontSize, vertical } = style;
  const depth = lines.length * (fontSize + lineSpace) - lineSpace;
  const shapes: Shape[] = [];
  lines.forEach(({ glyphs, length, alignment }, index) => {
    const across = index * (fontSize + lineSpace);
    let along = Math.floor((span - length) * alignment);
    for (const glyph of glyphs) {
      const advance = advanceOf(glyph, style);
      const area = vertical
        ? { x: depth - across - fontSize, y: along, width: fontSize, height: advance }
        : { x: along, y: across, width: advance, height: fontSize };
      shapes.push(glyphShape(glyph, area, style.colorsOf(shapes.length), style));
      along += advance;
    }
  });
  return vertical ? { width: depth, height: span, shapes } : { width: span, height: depth, shapes };
}

export function setText(text: readonly Glyph[], style: Style): Drawing {
  const [line] = breakLines(text.filter(isPrinted), Infinity, style);
  return setLines([line], line.length, 0, style);
}

export function setTextBlock(
  block: GraphicContent & { kind: 'textBlock' },
  style: Style,
  screen: Size,
  backColor: number | undefined,
): Drawing {
  const span = block.span > 0 ? block.span : (style.vertical ? screen.height : screen.width) + block.span;
  if (span < style.fontSize) return { width: 0, height: 0, shapes: [] };
  const { width, height, shapes } = setLines(breakLines(block.glyphs, span, style), span, block.lineSpace, style);
  return { width, height, shapes: [...fillOf({ x: 0, y: 0, width, height }, backColor), ...shapes] };
}
