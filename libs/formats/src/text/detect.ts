import { ByteWriter } from '../core/byte-writer.js';
import { rankByStatistics } from './code-pages.js';
import { encodingNamed, isAscii } from './codecs.js';
import { surprise } from './likelihood.js';
import { byteOrderMark, fromCodeUnits, isUtf8 } from './unicode.js';

/** The encodings that detection chooses among, with a handicap in bits for being less usual in ringtones. */
const HANDICAPS: Readonly<Record<string, number>> = {
  'windows-1252': 0,
  shift_jis: 0,
  gbk: 2,
  'euc-kr': 2,
  big5: 2,
  'windows-1251': 3,
  'euc-jp': 5,
  'koi8-r': 5,
  'windows-1250': 6,
  macintosh: 6,
};
const DOS_HANDICAPS = { cp437: 0, cp850: 1, cp866: 3 };
const EXPECTED_BONUS = 12;
const SAMPLE_BYTES = 2048;
/** Letter statistics mean something from about a sentence of non-ASCII text. */
const STATISTICS_FROM_BYTES = 40;
/** Alphabets that only letter statistics can tell from Cyrillic. */
const BY_STATISTICS_ONLY = /^(windows-125[356]|iso-8859-[5-8])$/i;

const SHIFT_SIGNS = [
  ['iso-2022-jp', ['\x1b$B', '\x1b$@', '\x1b(I']],
  ['iso-2022-kr', ['\x1b$)C']],
] as const;

function sevenBitEncoding(texts: readonly Uint8Array[]): string {
  for (const bytes of texts) {
    if (!bytes.includes(0x1b) && !bytes.includes(0x7e)) continue;
    const text = fromCodeUnits(bytes.subarray(0, SAMPLE_BYTES));
    const shifted = SHIFT_SIGNS.find(([, signs]) => signs.some((sign) => text.includes(sign)));
    if (shifted) return shifted[0];
    if (/~\{(?:[!-w][!-~])+~\}/.test(text)) return 'hz-gb-2312';
  }
  return 'utf-8';
}

/** The first `SAMPLE_BYTES` of text, from a little before each one's first byte that is not ASCII. */
function sampleOf(texts: readonly Uint8Array[]): Uint8Array[] {
  const sample: Uint8Array[] = [];
  let room = SAMPLE_BYTES;
  for (const bytes of texts) {
    const start = Math.max(0, bytes.findIndex((byte) => byte >= 0x80) - 16);
    sample.push(bytes.subarray(start, start + room));
    room -= bytes.length - start;
    if (room <= 0) break;
  }
  return sample;
}

function otherAlphabet(sample: readonly Uint8Array[]): string | undefined {
  const joined = sample.reduce((writer, bytes) => writer.bytes(bytes).u8(0x20), new ByteWriter()).finish();
  if (joined.filter((byte) => byte >= 0x80).length < STATISTICS_FROM_BYTES) return undefined;
  const [best] = rankByStatistics(joined);
  return best && best.confidence >= 25 && BY_STATISTICS_ONLY.test(best.name) ? best.name.toLowerCase() : undefined;
}

/**
 * The most likely encoding of text that declares none. Give it all of a file's texts, which it judges together.
 * `expected` is what the format would lead one to expect: it wins close calls. `dosCodePages` adds those of DOS, in
 * which archives name their files, to the choice.
 */
export function detectEncoding(
  texts: Uint8Array | readonly Uint8Array[],
  expected?: string,
  { dosCodePages = false } = {},
): string {
  if (ArrayBuffer.isView(texts))
    return byteOrderMark(texts)?.encoding ?? detectEncoding([texts], expected, { dosCodePages });
  const unmarked = texts.filter((bytes) => !byteOrderMark(bytes));
  const telling = unmarked.filter((bytes) => !isAscii(bytes));
  if (telling.length === 0) return sevenBitEncoding(unmarked);
  const legacy = telling.filter((bytes) => !isUtf8(bytes));
  if (legacy.length * 4 < telling.length) return 'utf-8';

  const sample = sampleOf(legacy);
  const favourite = expected && encodingNamed(expected)?.replace('iso-8859-1', 'windows-1252');
  let best = { encoding: 'windows-1252', bits: Infinity };
  for (const [encoding, handicap] of Object.entries({ ...(dosCodePages && DOS_HANDICAPS), ...HANDICAPS })) {
    const prior = handicap - (encoding === favourite ? EXPECTED_BONUS : 0);
    const bits = prior + surprise(sample, encoding, best.bits - prior);
    if (bits < best.bits) best = { encoding, bits };
  }
  const alphabetic = /^(windows|koi8)/.test(best.encoding);
  return (alphabetic ? otherAlphabet(sample) : undefined) ?? best.encoding;
}
