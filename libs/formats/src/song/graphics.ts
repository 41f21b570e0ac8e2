/** A place on one axis: dots from the near edge or from the far one, or a share (0-127) of the room that is left. */
export interface Placement {
  mode: 'near' | 'far' | 'layout';
  value: number;
}

/** Where a graphic object stands on the screen. */
export interface Position {
  x: Placement;
  y: Placement;
}

/** A size in pixels. */
export interface Size {
  width: number;
  height: number;
}

/** A picture of two colours, a bit a dot, from the top left and with no padding between rows. */
export interface Bitmap extends Size {
  bits: Uint8Array;
}

/** A picture that is kept as its file. */
export interface EncodedImage extends Size {
  type: 'png' | 'jpeg';
  bytes: Uint8Array;
}

/** One character, with its own picture where the file defines one. */
export interface Glyph {
  text: string;
  bitmap?: Bitmap;
}

/** A tiled area. A side of 0 is that of the screen; `phase` places one tile within it. */
export interface Tiling extends Size {
  phase: Position;
}

/** What a graphic object shows. */
export type GraphicContent =
  | { kind: 'text'; glyphs: Glyph[] }
  /** `span` is the length of a line; 0 or less counts back from the screen's. Tabs centre or right-align a line. */
  | { kind: 'textBlock'; glyphs: Glyph[]; span: number; lineSpace: number; backColor: number }
  | { kind: 'bitmap'; bitmap: Bitmap; tiling?: Tiling }
  | { kind: 'image'; image: EncodedImage; tiling?: Tiling }
  | ({ kind: 'rectangle'; color: number } & Size);

/** Palette indexes for text and bitmaps. */
export interface Ink {
  font: number;
  back: number;
}

/** Scrolls an object through a window. Lengths are in dots. */
export interface Banner {
  vertical: boolean;
  /** Moves to the right or down. */
  reverse: boolean;
  repeatsBefore: boolean;
  repeatsAfter: boolean;
  backColor: number;
  window: number;
  /** The distance between repeats, where that is more than the object's own length. */
  period: number;
  start: number;
  /** 0 scrolls without end, 100 dots in each `ms`. */
  distance: number;
  ms: number;
}

/** How a graphic object moves across the screen. */
export interface Travel {
  /** The time between redraws; 0 is as smooth as possible. */
  stepMs: number;
  legs: { to: Position; ms: number }[];
}

/** How a graphic object blinks. */
export interface Blink {
  onMs: number;
  offMs: number;
  /** How often the state changes; 0 is without end. */
  changes: number;
}

/** Where an object starts to appear from, or disappears into, in the order of SMAF's codes. */
// prettier-ignore
export const SHUTTERS = [
  'none', 'left', 'right', 'centerHorizontal', 'top', 'bottom', 'centerVertical', 'topLeft', 'bottomLeft', 'topRight',
  'bottomRight', 'center',
] as const;

/** A pattern in which a graphic object appears or goes. */
export type Shutter = (typeof SHUTTERS)[number];

/** How a graphic object appears and goes. */
export interface Fill {
  opening: Shutter;
  closing: Shutter;
  openMs: number;
  keepMs: number;
  closeMs: number;
}

/** Something shown for a while. Its effects count their time from `startMs`. */
export interface GraphicObject {
  /** Higher planes are in front; within one, later objects are. */
  plane: number;
  startMs: number;
  lifeMs: number;
  position: Position;
  /** The area whose edges `near` and `far` count from, in place of the screen. */
  origin?: Size & { position: Position };
  content: GraphicContent;
  /** The height of a character in dots. */
  fontSize: number;
  vertical: boolean;
  ink: Ink;
  /** What a wipe or a colour blink changes to. */
  wipedInk: Ink;
  transparentColor?: number;
  /** When all of it changes colour. */
  wipeMs?: number;
  /** When each character does, tabs and line ends aside. */
  wipeSequenceMs?: number[];
  banner?: Banner;
  travel?: Travel;
  blink?: Blink;
  colorBlink?: Blink;
  fill?: Fill;
}

/** Pictures and text that play beside the music. Times are milliseconds from tick 0. */
export interface Graphics {
  /** The screen that they were made for. */
  screen: Size;
  /** 256 colours as 0xRRGGBB, where they are not 3:3:2 RGB. */
  palette?: number[];
  /** In time order, the first at 0. */
  backdrops: { ms: number; color: number }[];
  /** In drawing order. */
  objects: GraphicObject[];
  durationMs: number;
}

const HALF_WIDTH = /^[\0-\u024f\u1e00-\u1eff\uff61-\uff9f]/;

/** Handset fonts are cells: square for East Asian characters, half as wide for Latin ones and half-width kana. */
export function glyphWidth({ text, bitmap }: Glyph, fontSize: number): number {
  return bitmap?.width ?? (HALF_WIDTH.test(text) ? Math.ceil(fontSize / 2) : fontSize);
}

/** Whether a glyph is drawn, and so takes its turn in a wipe. */
export function isPrinted({ text }: Glyph): boolean {
  return text >= ' ';
}

export function glyphsOf(text: string): Glyph[] {
  return [...text].map((character) => ({ text: character }));
}

/** The width of one line of text. */
export function textWidth(glyphs: readonly Glyph[], fontSize: number): number {
  return glyphs.reduce((width, glyph) => width + (isPrinted(glyph) ? glyphWidth(glyph, fontSize) : 0), 0);
}
