// How surprising a text is, in bits, if it is in a given encoding. Letter statistics need whole sentences; this works
// on a title of two characters, because every national set keeps its everyday characters in a few rows.
import { alphabetBits, ASCII_BITS, IMPOSSIBLE_BITS, LANGUAGES_OF } from './alphabets.js';
import { decodeCodePage } from './code-pages.js';

const EVERYDAY_SAVING = 4.5;

const BOTH_CHINESE =
  '的一是不了人我在有你他心天情歌曲月花小大中上下生日夜春光明星空海雨山水美好想之年女子朋友快新老家甜蜜童亮代表白色金千里三十人生只到要都永再最相思首琴音民天使茉莉青红林周王李';
const SIMPLIFIED = '爱乐风梦来这个们说时国为会话铃声恋欢见远过还没对长东两让听钢鸟飞龙华刘张陈学';
const TRADITIONAL = '愛樂風夢來這個們說時國為會話鈴聲戀歡見遠過還沒對長東兩讓聽鋼鳥飛龍華劉張陳學紅';
const KANJI =
  '愛恋歌曲音着信日本人大小中夜月花星空海雨風夢春夏秋冬雪桜君僕私心天時世界東京山川子一二三上下作詞編楽新生光明色青赤白黒名前年語物太郎田';
const HANGUL =
  '이다는의에가을를사랑하고지나리아한그대내너요기도서로해어니게은자시수마라노래보소벨정인우리일오만미여주비바음악곡별눈물꽃봄밤날제면전상국화영김애안녕세학교종';

/** First code, last code, bits. The first row that holds a code counts. */
type Rows = readonly (readonly [number, number, number])[];

interface DoubleByteSet {
  rows: Rows;
  /** Bits for a valid code outside the rows. */
  rare: number;
  /** The rows describe only codes whose second byte is at least this. */
  lowestTrail: number;
  everyday: string;
}

// prettier-ignore
const DOUBLE_BYTE_SETS: Readonly<Record<string, DoubleByteSet>> = {
  shift_jis: {
    rows: [[0x8140, 0x81fc, 9], [0x824f, 0x829a, 9], [0x829f, 0x8396, 7.5], [0x889f, 0x9872, 13]],
    rare: 19, lowestTrail: 0x40, everyday: KANJI,
  },
  'euc-jp': {
    rows: [[0xa1a1, 0xa3fe, 10], [0xa4a1, 0xa5f6, 7.5], [0xb0a1, 0xcfd3, 13.5]],
    rare: 19, lowestTrail: 0xa1, everyday: KANJI,
  },
  'euc-kr': { rows: [[0xa1a1, 0xa3fe, 10], [0xb0a1, 0xc8fe, 12.5]], rare: 21, lowestTrail: 0xa1, everyday: HANGUL },
  gbk: {
    rows: [[0xa1a1, 0xa3fe, 10], [0xb0a1, 0xd7f9, 13]],
    rare: 20, lowestTrail: 0xa1, everyday: BOTH_CHINESE + SIMPLIFIED,
  },
  big5: {
    rows: [[0xa140, 0xa1fe, 10], [0xa440, 0xc67e, 13.5]],
    rare: 20, lowestTrail: 0x40, everyday: BOTH_CHINESE + TRADITIONAL,
  },
};

const isLetter = (byte: number | undefined): boolean =>
  byte !== undefined && (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

/** Half-width katakana: voicing marks, small vowels and the long-vowel bar cannot start a word, and none stands alone. */
function halfWidthBits(byte: number, previous: number, next: number): number {
  const afterKana = previous >= 0xa6 && previous <= 0xdf;
  if (!afterKana && next < 0x80) return 16;
  if (byte === 0xde) return (previous >= 0xb6 && previous <= 0xc4) || (previous >= 0xca && previous <= 0xce) ? 2 : 16;
  if (byte === 0xdf) return previous >= 0xca && previous <= 0xce ? 2 : 16;
  if (byte === 0xb0 || byte === 0xdd || byte === 0xaf) return afterKana ? 4 : 16;
  if (byte < 0xb0) return afterKana ? 8.5 : 16;
  return afterKana ? 6.3 : 9;
}

function pairBits(pair: Uint8Array, encoding: string, optimistic: boolean): number {
  const { rows, rare, lowestTrail, everyday } = DOUBLE_BYTE_SETS[encoding];
  const code = pair[0] * 256 + pair[1];
  const row = pair[1] < lowestTrail ? undefined : rows.find(([first, last]) => code >= first && code <= last);
  const character = optimistic ? everyday[0] : decodeCodePage(pair, encoding);
  const base = row?.[2] ?? rare;
  const saving = base > 12 && everyday.includes(character) ? EVERYDAY_SAVING : 0;
  return (character.includes('\ufffd') ? IMPOSSIBLE_BITS : base) - saving;
}

function doubleByteBits(bytes: Uint8Array, encoding: string, optimistic: boolean): number {
  let bits = 0;
  let previous = 0;
  for (let at = 0; at < bytes.length; at++) {
    const [byte, trail] = [bytes[at], bytes[at + 1] ?? 0];
    const single = byte < 0x80 || (encoding === 'shift_jis' && byte > 0xa0 && byte < 0xe0);
    const next = bytes[at + (single ? 1 : 2)];
    // A character stuck to Latin letters is unusual, and one with no other beside it more so.
    if (byte >= 0x80 && (isLetter(previous) || isLetter(next))) bits += next >= 0x80 || bytes[at - 2] >= 0x80 ? 4 : 12;
    if (single) bits += byte < 0x80 ? ASCII_BITS : halfWidthBits(byte, previous, trail);
    else if (trail < 0x40) bits += IMPOSSIBLE_BITS;
    else {
      bits += pairBits(bytes.subarray(at, at + 2), encoding, optimistic);
      at++;
    }
    previous = single ? byte : 0;
  }
  return bits;
}

/** The bits that the texts cost in an encoding, or Infinity where that is surely above `ceiling`. */
export function surprise(texts: readonly Uint8Array[], encoding: string, ceiling: number): number {
  const total = (bitsOf: (bytes: Uint8Array) => number): number => texts.reduce((sum, bytes) => sum + bitsOf(bytes), 0);
  if (encoding in LANGUAGES_OF) return alphabetBits(texts, encoding, ceiling);
  // The estimate needs no table, which spares loading those that cannot win.
  if (total((bytes) => doubleByteBits(bytes, encoding, true)) >= ceiling) return Infinity;
  return total((bytes) => doubleByteBits(bytes, encoding, false));
}
