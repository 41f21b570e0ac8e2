import { codecFor, isAscii } from './codecs.js';
import { detectEncoding, type EncodingGuess, guessEncoding } from './detect.js';
import { byteOrderMark, isUtf8 } from './unicode.js';

/**
 * Bytes as Unicode. A byte-order mark wins over `encoding`; with neither, the encoding is detected. UTF-16 and UTF-32
 * are big-endian unless marked. Look for separators and escapes in the result, never in the bytes: the second byte of
 * a Shift-JIS or Big5 character may be a backslash.
 */
export function decodeText(bytes: Uint8Array, encoding?: string): string {
  const codec = codecFor(encoding ?? detectEncoding(bytes));
  const mark = byteOrderMark(bytes);
  return mark ? codecFor(mark.encoding).decode(bytes.subarray(mark.length)) : codec.decode(bytes);
}

/** Unicode as bytes, with no byte-order mark. A character that the encoding lacks becomes `?`. */
export function encodeText(text: string, encoding: string): Uint8Array {
  return codecFor(encoding).encode(text);
}

/** Whether every character of `text` survives the encoding. */
export function canEncode(text: string, encoding: string): boolean {
  const codec = codecFor(encoding);
  return codec.decode(codec.encode(text)) === text;
}

/** Reads the texts of one file that declare no encoding. */
export interface FileTextDecoder {
  readonly encoding: string;
  /** Where the encoding was detected. */
  readonly guess?: EncodingGuess;
  decode(bytes: Uint8Array): string;
}

/**
 * A decoder in the encoding that `override` names, or else in the one detected over all `texts`. Without an override,
 * a text that a later editor has plainly added in UTF-8 is read as that.
 */
export function fileTextDecoder(texts: readonly Uint8Array[], override?: string, expected?: string): FileTextDecoder {
  const guess = override === undefined ? guessEncoding(texts, expected) : { encoding: override };
  const { encoding } = guess;
  codecFor(encoding);
  const isAddedUtf8 = (bytes: Uint8Array): boolean =>
    !override && !isAscii(bytes) && bytes.length >= 6 && isUtf8(bytes) && bytes[bytes.length - 1] < 0xc0;
  return { encoding, guess, decode: (bytes) => decodeText(bytes, isAddedUtf8(bytes) ? 'utf-8' : encoding) };
}

const TRANSLITERATIONS: Readonly<Record<string, string>> = {
  ß: 'ss', æ: 'ae', Æ: 'AE', ø: 'o', Ø: 'O', œ: 'oe', Œ: 'OE', ł: 'l', Ł: 'L', đ: 'd', Đ: 'D', '©': '(C)', '®': '(R)',
  '‘': "'", '’': "'", '“': '"', '”': '"', '–': '-', '—': '-',
}; // prettier-ignore

/** The nearest ASCII: accents come off, and a character with no likeness is left out. */
export function toAscii(text: string): string {
  return text.normalize('NFKD').replace(/[^\0-\x7f]/gu, (character) => TRANSLITERATIONS[character] ?? '');
}
