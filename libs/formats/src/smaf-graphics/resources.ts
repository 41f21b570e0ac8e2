import type { Bitmap, EncodedImage } from '../song/index.js';
import { detectEncoding } from '../text/index.js';
import type { GraphicsContext } from './codes.js';
import { type GraphicsChunk, type GraphicsTrack, leafChunks, type Parameter, TEXT_ENCODINGS } from './document.js';
import { acceptImage, unpackBitmap } from './pictures.js';
import { decodeGraphicText, type Font } from './text.js';

/** What the events of a track refer to. */
export interface Resources {
  encoding: string;
  palette?: number[];
  /** By event type; 0 holds the defaults. */
  parameters: Map<number, Parameter[]>;
  /** By the last two characters of a font chunk's id: type and size. */
  fonts: Map<string, Font>;
  images: Map<number, EncodedImage>;
  bitmaps: Map<number, Bitmap>;
}

const INDEX_COLOR = 1;

function storedTexts(chunk: GraphicsChunk): Uint8Array[] {
  const events = chunk.type === 'sequence' ? chunk.events : [];
  const blocks = events.flatMap((event) => (event.type === 'display' ? event.blocks : []));
  return blocks.flatMap((block) => ('text' in block ? [block.text] : []));
}

/** Carriers use codes that the specification reserves, such as 0x80 for Shift-JIS with their pictographs. */
export function encodingOf(track: GraphicsTrack, override?: string): string {
  const declared = TEXT_ENCODINGS.get(track.header?.textEncodeType ?? 0);
  return declared ?? override ?? detectEncoding(track.chunks.flatMap(storedTexts), 'shift_jis');
}

/** The specification leaves the palette chunk undefined. Whole triples can hardly be anything but red, green, blue. */
function paletteOf(bytes: Uint8Array): number[] | undefined {
  if (bytes.length === 0 || bytes.length % 3 !== 0) return undefined;
  return Array.from(
    { length: 256 },
    (_, index) => (bytes[3 * index] << 16) | (bytes[3 * index + 1] << 8) | bytes[3 * index + 2],
  );
}

export function resourcesOf(track: GraphicsTrack, context: GraphicsContext): Resources {
  const encoding = encodingOf(track, context.encoding);
  const found: Resources = { encoding, parameters: new Map(), fonts: new Map(), images: new Map(), bitmaps: new Map() };
  for (const chunk of leafChunks(track.chunks)) {
    const keep = <Key, Picture>(pictures: Map<Key, Picture>, key: Key, picture: Picture | undefined): void => {
      if (picture) pictures.set(key, picture);
      else
        context.diagnostics.report(
          'warning',
          'graphics-unusable-picture',
          chunk.offset ?? 0,
          'A picture cannot be shown',
        );
    };
    const number = chunk.id.charCodeAt(3);
    if (chunk.type === 'image') keep(found.images, number, acceptImage(chunk.bytes, context));
    if (chunk.type === 'bitmap') keep(found.bitmaps, number, unpackBitmap(chunk.bitmap, context));
    if (chunk.type === 'palette' && track.header?.colorType === INDEX_COLOR) found.palette = paletteOf(chunk.bytes);
    if (chunk.type === 'parameters') {
      for (const { eventType, parameters } of chunk.records) found.parameters.set(eventType, parameters);
    }
    if (chunk.type === 'font') {
      const font = new Map<string, Bitmap>();
      for (const { code, bitmap } of chunk.glyphs) {
        const isUtf16 = chunk.id.startsWith('Gu') && code.length === 2;
        keep(font, decodeGraphicText(code, isUtf16 ? 'utf-16be' : encoding), unpackBitmap(bitmap, context));
      }
      found.fonts.set(chunk.id.slice(2), font);
    }
  }
  return found;
}
