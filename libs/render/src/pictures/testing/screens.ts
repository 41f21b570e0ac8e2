// Graphics tracks spelt out byte by byte from SMAF chapter 6, so that the tests do not rest on our own writer.
import { createReadContext, graphicsOf, readGraphicsTrack } from '#formats';
import { displayListAt } from '../frame.js';
import { drawOnCanvas } from '../png.js';

export const [BLACK, BLUE, GREEN, RED, WHITE] = [0x00, 0x03, 0x1c, 0xe0, 0xff];

const LETTERS = { '0,0,0': 'K', '0,0,255': 'B', '0,255,0': 'G', '255,0,0': 'R', '255,255,255': '.' };

const ascii = (text) => [...text].map((character) => character.charCodeAt(0));

export function chunk(id, ...body) {
  const bytes = body.flat();
  return [...ascii(id), 0, 0, bytes.length >> 8, bytes.length & 0xff, ...bytes];
}

export function block(type, ...body) {
  return [type, body.flat().length, ...body.flat()];
}

export const override = (...pairs) => block(0x80, ...pairs);

export const rectangle = (width, height, color = RED) => block(0x04, width, height, color);

/** A display event, with the wait before it. */
export function show(blocks, { wait = 0, life = 100, at = [0, 0], type = 0x40 } = {}) {
  return [wait, ...block(type, life, at, blocks.flat())];
}

/** Red on blue, then green on black, on a white backdrop, in a font of 2 dots. */
const DEFAULTS = [0x00, 0x02, 2, 0x10, RED, 0x11, GREEN, 0x14, BLUE, 0x15, BLACK, 0x30, WHITE];

/** A track with a time base of 10 ms, whose upper plane holds `events` and lasts 1.2 s more. */
export function track(
  events,
  { width = 8, height = 4, encoding = 0, colorType = 0, setup = [], records = [], more = [] } = {},
) {
  const header = [0, 0, encoding, colorType, 0x10, 7, ...ascii('RS'), 4, 0, width, 0, height];
  const parameters = chunk('Gdpd', ...[DEFAULTS, ...records].map((record) => [record.length, ...record]));
  const sequence = chunk('Gsq\x20', events.flat(), 120, 0, 0, 0, 0);
  const context = createReadContext();
  const bytes = Uint8Array.from([...header, ...chunk('Gtsu', parameters, setup), ...sequence, ...more]);
  return graphicsOf([readGraphicsTrack(bytes, 0, context)], context);
}

/** The painted screen, a letter for each pixel: `?` for a colour between the five. */
export async function screen(graphics, ms = 0) {
  const { width, height } = graphics.screen;
  const { data } = (await drawOnCanvas(displayListAt(graphics, ms))).getContext('2d').getImageData(0, 0, width, height);
  const letter = (dot) => LETTERS[data.slice(4 * dot, 4 * dot + 3).join()] ?? '?';
  return Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => letter(y * width + x)).join(''),
  );
}
