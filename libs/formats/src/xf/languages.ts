import { canEncode, decodeText } from '../text/index.js';

/** XF appendix A, in the order in which a writer tries them. */
const ENCODINGS = {
  L1: 'iso-8859-1',
  JP: 'shift_jis',
  KR: 'iso-2022-kr',
  HZ: 'hz-gb-2312',
  B5: 'big5',
  CY: 'koi8-r',
  VN: 'tcvn',
} as const;

/** XF's code for a language and its encoding. */
export type XfLanguage = keyof typeof ENCODINGS;

/** The seven-bit encodings, and what files that declare one hold when they have eight-bit bytes all the same. */
const EIGHT_BIT_FORMS: Readonly<Record<string, string>> = { 'iso-2022-kr': 'euc-kr', 'hz-gb-2312': 'gbk' };

/** The language of a code in a header, or in a lyric's `{@...}` tag. */
export function languageNamed(code: string): XfLanguage | undefined {
  const name = code.trim().toUpperCase().replace('LATIN', 'L1');
  return Object.hasOwn(ENCODINGS, name) ? (name as XfLanguage) : undefined;
}

export function encodingOf(language: XfLanguage): string {
  return ENCODINGS[language];
}

export function decodeIn(language: XfLanguage, bytes: Uint8Array): string {
  const encoding = ENCODINGS[language];
  return decodeText(bytes, (bytes.some((byte) => byte > 0x7f) && EIGHT_BIT_FORMS[encoding]) || encoding);
}

/** The language whose encoding holds the most characters of `text`. */
export function languageFor(text: string): XfLanguage {
  const letters = [...new Set(text)].filter((letter) => letter > '\x7f');
  const languages = Object.keys(ENCODINGS) as XfLanguage[];
  // The Japanese and Chinese sets have Cyrillic letters too, but at twice the width.
  if (/\p{Script=Cyrillic}/u.test(text)) languages.unshift('CY');
  const held = languages.map((language) => letters.filter((letter) => canEncode(letter, ENCODINGS[language])).length);
  return languages[held.indexOf(Math.max(...held))];
}
