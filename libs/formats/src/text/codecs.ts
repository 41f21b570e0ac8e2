import { FormatError } from '../core/errors.js';
import { decodeCodePage, encodeCodePage, isCodePage } from './code-pages.js';
import { decodeScsu, encodeScsu } from './scsu.js';
import { decodeShifted, encodeShifted, SHIFTED_ENCODINGS } from './seven-bit.js';
import { decodeUtf16, decodeUtf32, encodeUtf16, encodeUtf32, fromCodeUnits } from './unicode.js';

export interface Codec {
  decode(bytes: Uint8Array): string;
  encode(text: string): Uint8Array;
}

/** Canonical names with their other spellings, in lower case without punctuation. */
const SPELLINGS: Readonly<Record<string, string>> = {
  ascii: 'usascii',
  'utf-8': 'utf8bom utf8sig',
  'utf-16be': 'utf16 ucs2 ucs2be',
  'utf-16le': 'ucs2le',
  'utf-32be': 'utf32 ucs4 ucs4be',
  'utf-32le': 'ucs4le',
  'utf-7': '',
  scsu: '',
  'iso-8859-1': 'latin1 latin l1',
  'windows-1252': 'cp1252 ansi',
  'windows-1258': 'cp1258',
  shift_jis: 'sjis cp932 windows31j mskanji',
  'euc-jp': '',
  'euc-kr': 'cp949 ksc5601',
  gbk: 'gb2312 cp936',
  big5: 'cp950',
  'koi8-r': '',
  'iso-2022-jp': 'jis',
  'iso-2022-kr': '',
  'hz-gb-2312': 'hz',
  tcvn: 'tcvn5712 tcvn5773 tcvn57731993',
};

const squash = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');

const CANONICAL = new Map(
  Object.entries(SPELLINGS).flatMap(([name, others]) =>
    [squash(name), ...others.split(' ').filter(Boolean)].map((spelling) => [spelling, name] as const),
  ),
);

/** iconv-lite also takes the names of Node's binary-to-text codings, which are no character sets. */
const NOT_CHARACTER_SETS = /^(base64|hex|binary|internal|constructor|[ds]bcs|)$/;

/** The canonical name of an encoding, or nothing if there is none of that name. */
export function encodingNamed(name: string): string | undefined {
  const squashed = squash(name);
  if (CANONICAL.has(squashed)) return CANONICAL.get(squashed);
  return !NOT_CHARACTER_SETS.test(squashed) && isCodePage(name) ? name.trim().toLowerCase() : undefined;
}

export function isAscii(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] >= 0x80) return false;
  return true;
}

function codePage(name: string): Codec {
  return {
    decode: (bytes) => (isAscii(bytes) ? fromCodeUnits(bytes) : decodeCodePage(bytes, name)),
    encode: (text) => (/[^\0-\x7f]/.test(text) ? encodeCodePage(text, name) : UTF8.encode(text)),
  };
}

/** Reads as Windows does, which puts punctuation where ISO 8859-1 has unused controls. */
function decodeWestern(bytes: Uint8Array): string {
  return bytes.some((byte) => byte >= 0x80 && byte < 0xa0)
    ? decodeCodePage(bytes, 'windows-1252')
    : fromCodeUnits(bytes);
}

function encodeUpTo(last: number): Codec['encode'] {
  return (text) => Uint8Array.from([...text], (letter) => (letter.charCodeAt(0) > last ? 0x3f : letter.charCodeAt(0)));
}

/** Windows-1258 has only these letters with a tone, and writes any other as a vowel and a mark. */
function withTonesApart(text: string): string {
  return text.replace(/[^\0-\x7fàáèéíóùúñÀÁÈÉÍÓÙÚÑ]/g, (letter) => {
    const [marks, tone] = [letter.normalize('NFD'), /[\u0300\u0301\u0303\u0309\u0323]/];
    return marks.replace(tone, '').normalize() + (tone.exec(marks)?.[0] ?? '');
  });
}

const UTF8: Codec = {
  decode: (bytes) => new TextDecoder().decode(bytes),
  encode: (text) => Uint8Array.from(new TextEncoder().encode(text)),
};

const CODECS: Readonly<Record<string, Codec>> = {
  ascii: { decode: decodeWestern, encode: encodeUpTo(0x7f) },
  'iso-8859-1': { decode: decodeWestern, encode: encodeUpTo(0xff) },
  'windows-1252': { ...codePage('windows-1252'), decode: decodeWestern },
  'utf-8': UTF8,
  'utf-16be': { decode: (bytes) => decodeUtf16(bytes, false), encode: (text) => encodeUtf16(text, false) },
  'utf-16le': { decode: (bytes) => decodeUtf16(bytes, true), encode: (text) => encodeUtf16(text, true) },
  'utf-32be': { decode: (bytes) => decodeUtf32(bytes, false), encode: (text) => encodeUtf32(text, false) },
  'utf-32le': { decode: (bytes) => decodeUtf32(bytes, true), encode: (text) => encodeUtf32(text, true) },
  'utf-7': { decode: (bytes) => decodeCodePage(bytes, 'utf-7'), encode: (text) => encodeCodePage(text, 'utf-7') },
  scsu: { decode: decodeScsu, encode: encodeScsu },
  'windows-1258': {
    decode: (bytes) => decodeCodePage(bytes, 'windows-1258').normalize(),
    encode: (text) => encodeCodePage(withTonesApart(text), 'windows-1258'),
  },
  // TCVN has letters among the ASCII controls, and tone marks that follow their vowel.
  tcvn: {
    decode: (bytes) => decodeCodePage(bytes, 'tcvn').normalize(),
    encode: (text) => encodeCodePage(text, 'tcvn'),
  },
};

/** Throws `unknown-encoding` for a name that no encoding has. */
export function codecFor(encoding: string): Codec {
  const name = encodingNamed(encoding);
  if (!name) throw new FormatError('unknown-encoding', `No text encoding is named "${encoding}"`);
  if (!Object.hasOwn(SHIFTED_ENCODINGS, name)) return Object.hasOwn(CODECS, name) ? CODECS[name] : codePage(name);
  const shifted = SHIFTED_ENCODINGS[name];
  return { decode: (bytes) => decodeShifted(bytes, shifted), encode: (text) => encodeShifted(text, shifted) };
}
