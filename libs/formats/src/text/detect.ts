import type { DiagnosticLog } from '../reports/reports.js';
import { codecFor, encodingNamed, isAscii } from './codecs.js';
import type { TEXT_DIAGNOSTICS } from './codes.js';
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
  'koi8-r': 6,
  'windows-1250': 5,
  macintosh: 6,
  'windows-1254': 5,
  'windows-1253': 5,
  'windows-1256': 5,
  'windows-1255': 6,
  'windows-874': 6,
  'windows-1258': 6,
  'windows-1257': 7,
  'iso-8859-2': 7,
  'iso-8859-7': 7,
  'iso-8859-5': 12,
  'iso-8859-6': 12,
};
const DOS_HANDICAPS = { cp437: 0, cp850: 1, cp866: 3 };
const EXPECTED_BONUS = 12;
const SAMPLE_BYTES = 2048;
/** A guess is doubtful when another reading is within this many bits of it. */
const DOUBT_BITS = 4;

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

/** The first `SAMPLE_BYTES` of text, from a little before each one's first byte that is not ASCII. A repeat says nothing new. */
function sampleOf(texts: readonly Uint8Array[]): Uint8Array[] {
  const sample = new Map<string, Uint8Array>();
  let room = SAMPLE_BYTES;
  for (const bytes of texts) {
    const start = Math.max(0, bytes.findIndex((byte) => byte >= 0x80) - 16);
    const piece = bytes.subarray(start, start + room);
    if (!sample.has(fromCodeUnits(piece))) room -= piece.length;
    sample.set(fromCodeUnits(piece), piece);
    if (room <= 0) break;
  }
  return [...sample.values()];
}

/** A detected encoding. `doubt` has another that is almost as likely and reads otherwise, with a text in both. */
export interface EncodingGuess {
  encoding: string;
  doubt?: { runnerUp: string; text: string; otherwise: string };
}

function likeliest(sample: readonly Uint8Array[], priors: Readonly<Record<string, number>>): EncodingGuess {
  const ranked: { encoding: string; bits: number }[] = [];
  for (const [encoding, prior] of Object.entries(priors)) {
    const ceiling = (ranked[0]?.bits ?? Infinity) + DOUBT_BITS - prior;
    ranked.push({ encoding, bits: prior + surprise(sample, encoding, ceiling) });
    ranked.sort((a, b) => a.bits - b.bits || 0);
  }
  const [{ encoding, bits }, ...others] = ranked;
  for (const { encoding: runnerUp } of others.filter((other) => other.bits < bits + DOUBT_BITS)) {
    const readings = sample.map((bytes) => [encoding, runnerUp].map((name) => codecFor(name).decode(bytes)));
    const [text, otherwise] = readings.find(([first, second]) => first !== second) ?? [];
    if (text) return { encoding, doubt: { runnerUp, text, otherwise } };
  }
  return { encoding };
}

/** `detectEncoding`, with how sure it is. */
export function guessEncoding(
  texts: readonly Uint8Array[],
  expected?: string,
  { dosCodePages = false } = {},
): EncodingGuess {
  const unmarked = texts.filter((bytes) => !byteOrderMark(bytes));
  const telling = unmarked.filter((bytes) => !isAscii(bytes));
  if (telling.length === 0) return { encoding: sevenBitEncoding(unmarked) };
  const legacy = telling.filter((bytes) => !isUtf8(bytes));
  if (legacy.length * 4 < telling.length) return { encoding: 'utf-8' };

  const priors: Record<string, number> = { ...(dosCodePages && DOS_HANDICAPS), ...HANDICAPS };
  const favourite = expected && encodingNamed(expected)?.replace('iso-8859-1', 'windows-1252');
  if (favourite && favourite in priors) priors[favourite] -= EXPECTED_BONUS;
  return likeliest(sampleOf(legacy), priors);
}

/** Says that a guess is doubtful, if it is. */
export function reportDoubt(
  guess: EncodingGuess | undefined,
  { diagnostics, baseOffset }: { diagnostics: DiagnosticLog; baseOffset: number },
): void {
  if (!guess?.doubt) return;
  const { runnerUp, text, otherwise } = guess.doubt;
  const [one, other] = [text, otherwise].map((reading) => JSON.stringify(reading.slice(0, 32)));
  const message = `The text was read as ${guess.encoding}, ${one}, but may be ${runnerUp}, ${other}. The encoding option settles it`;
  const log: DiagnosticLog<keyof typeof TEXT_DIAGNOSTICS> = diagnostics;
  log.report('warning', 'text-encoding-doubtful', baseOffset, message);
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
  if (!ArrayBuffer.isView(texts)) return guessEncoding(texts, expected, { dosCodePages }).encoding;
  return byteOrderMark(texts)?.encoding ?? guessEncoding([texts], expected, { dosCodePages }).encoding;
}
