import type { Bitmap, Glyph } from '../song/index.js';
import { decodeText } from '../text/index.js';

/** The file's own characters of one font, by character. */
export type Font = ReadonlyMap<string, Bitmap>;

const PRIVATE_USE = /^\p{Co}$/u;
const FIRST_PRIVATE_USE = 0xe000;
/** JIS rows 14 and 15 in Shift-JIS. */
const [FIRST_OWN_CODE, LAST_OWN_CODE] = [0x879f, 0x889e];

const isLeadByte = (value: number): boolean => (value > 0x80 && value < 0xa0) || value >= 0xe0;

/** Shift-JIS, with the file's own characters moved to the private use area, where Unicode texts have them. */
function decodeShiftJis(bytes: Uint8Array): string {
  let [text, start] = ['', 0];
  for (let at = 0; at < bytes.length; at += isLeadByte(bytes[at]) ? 2 : 1) {
    const code = (bytes[at] << 8) | bytes[at + 1];
    if (code < FIRST_OWN_CODE || code > LAST_OWN_CODE) continue;
    text += decodeText(bytes.subarray(start, at), 'shift_jis');
    text += String.fromCharCode(FIRST_PRIVATE_USE + code - FIRST_OWN_CODE);
    start = at + 2;
  }
  return text + decodeText(bytes.subarray(start), 'shift_jis');
}

/** A text up to its end mark. */
export function decodeGraphicText(bytes: Uint8Array, encoding: string): string {
  return (encoding === 'shift_jis' ? decodeShiftJis(bytes) : decodeText(bytes, encoding)).split('\0', 1)[0];
}

/** SMAF 6.3.6: a character of the file's own that its font lacks is a space. */
export function glyphsIn(text: string, font: Font | undefined): Glyph[] {
  return [...text].map((character) => {
    const bitmap = font?.get(character);
    return bitmap ? { text: character, bitmap } : { text: PRIVATE_USE.test(character) ? '\u3000' : character };
  });
}

/** The bytes of the `index`th character of a file's own, or nothing once the encoding has no more. */
export function ownCharacterCode(index: number, encoding: string): Uint8Array | undefined {
  if (encoding !== 'shift_jis') {
    return index < 6400 ? new TextEncoder().encode(String.fromCharCode(FIRST_PRIVATE_USE + index)) : undefined;
  }
  // Row 14 is one unbroken run of codes, and row 15 starts with another.
  const code = index < 94 ? FIRST_OWN_CODE + index : 0x8840 + index - 94;
  return code < 0x887f ? Uint8Array.of(code >> 8, code & 0xff) : undefined;
}
