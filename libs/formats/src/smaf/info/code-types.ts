import type { ReadContext } from '../../core/index.js';
import { canEncode, decodeText, encodeText, guessEncoding, reportDoubt } from '../../text/index.js';

/** The encodings of SMAF 4.2.3, by code type. */
export const CODE_TYPES: Readonly<Partial<Record<number, string>>> = {
  0x00: 'shift_jis', 0x01: 'iso-8859-1', 0x02: 'euc-kr', 0x03: 'hz-gb-2312', 0x04: 'big5', 0x05: 'koi8-r', 0x06: 'tcvn',
  0x20: 'utf-16be', 0x21: 'utf-32be', 0x22: 'utf-7', 0x23: 'utf-8', 0x24: 'utf-16be', 0x25: 'utf-32be',
}; // prettier-ignore

export const BINARY_CODE_TYPE = 0xff;
const UTF8_CODE_TYPE = 0x23;
/** What is written, oldest handsets first: Latin-1, KOI8-R, Shift-JIS, EUC-KR. Anything else becomes UTF-8. */
const WRITTEN_CODE_TYPES = [0x01, 0x05, 0x00, 0x02];
const SHIFT_OUT = 0x0e;

/** Two code types each stand for a seven-bit encoding in one place and for its eight-bit form in another. */
function declaredEncoding(bytes: Uint8Array, codeType: number): string | undefined {
  const declared = CODE_TYPES[codeType];
  if (declared === 'euc-kr' && bytes.includes(SHIFT_OUT)) return 'iso-2022-kr';
  if (declared === 'hz-gb-2312' && bytes.some((byte) => byte >= 0x80)) return 'gbk';
  return declared;
}

/** Text in its code type. Where that is reserved, or the bytes cannot be in it, the reader's `encoding` or detection decides. */
export function decodeCoded(bytes: Uint8Array, codeType: number, context?: ReadContext): string {
  const declared = declaredEncoding(bytes, codeType);
  const text = declared && decodeText(bytes, declared);
  if (text !== undefined && !text.includes('\ufffd')) return text;
  if (context?.encoding !== undefined) return decodeText(bytes, context.encoding);
  const guess = guessEncoding([bytes], declared ?? 'shift_jis');
  if (context) reportDoubt(guess, context);
  return decodeText(bytes, guess.encoding);
}

export function encodeCoded(text: string, codeType: number): Uint8Array {
  return encodeText(text, CODE_TYPES[codeType] ?? 'utf-8');
}

export function codeTypeHolds(codeType: number, texts: readonly string[]): boolean {
  const encoding = CODE_TYPES[codeType];
  return encoding !== undefined && texts.every((text) => canEncode(text, encoding));
}

/** The code type to write some texts in. Its delimiters are single bytes, so it also suits `CNTI`. */
export function codeTypeFor(texts: readonly string[]): number {
  return WRITTEN_CODE_TYPES.find((codeType) => codeTypeHolds(codeType, texts)) ?? UTF8_CODE_TYPE;
}
