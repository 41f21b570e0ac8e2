import iconv from 'iconv-lite';
import { ImportError, quoted } from './import-error.js';

/** Each rule prices a pattern that real text seldom has and a wrong decoding often has. */
type Rules = readonly (readonly [RegExp, number])[];

const WESTERN: Rules = [
  [/[^\0-\x7fÀ-ÖØ-öø-ÿŠšŒœŽž\xa0‘’“”„–—…«»€£¥©®™°·•¡¿ªº´×§½²]/g, 4],
  [/(?<=[À-ÿ]{2})[À-ÿ]/g, 2],
  [/(?<=[a-zß-ÿ])[À-ÞŠŒŽ]/g, 2],
  [/(?<=\p{L})[“„«€£¥©¡¿•§½](?=\p{L})/gu, 3],
  [/(?<=[‘’“”„–—…•™©®·°])[ŠšŒœŽž‘“„–—•™©®·°¡¿ªº´§½²]/g, 2],
  [/(?<![\p{L}\p{N}.,!?])[’”–—™](?=[^\s\d"',;])/gu, 1],
  [/[ŠšŒŽžÐðÞþ]/g, 0.5],
];

const JAPANESE: Rules = [
  [/[\ufffd\ue000-\uf8ff\x80-\x9f]/g, 8],
  [/(?<=[A-Za-z])[\u4e00-\u9fff｡-ﾟ](?=[A-Za-z]|[\0-\x7f]|$)/g, 2],
  [/(?<![｡-ﾟ])[｡-ﾟ](?![｡-ﾟ])/g, 2],
  [/(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|(?<![ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ])[ｬｭｮ]|(?<![ｦ-ﾟ])[ｧ-ｫｯ]|[｡｢｣､ｦ]/g, 2],
  [/(?<=[A-Za-z])[^\0-\x7f](?=[a-z])/g, 1],
  [/(?<![^\0-\x7f])[\u4e00-\u9fff](?=[a-z])/g, 1.5],
];

/** JIS X 0208 level 2, which starts at 0x989F, holds the rare kanji. */
function isRareKanji(character: string): boolean {
  const bytes = iconv.encode(character, 'shift_jis');
  return bytes.length === 2 && bytes.readUInt16BE() >= 0x989f;
}

function oddness(text: string, encoding: string): number {
  const isJapanese = encoding === 'shift_jis' || encoding === 'euc-jp';
  const rare = isJapanese ? (text.match(/[\u4e00-\u9fff]/g) ?? []).filter(isRareKanji).length : 0;
  return (isJapanese ? JAPANESE : WESTERN).reduce(
    (sum, [pattern, cost]) => sum + cost * (text.match(pattern)?.length ?? 0),
    rare * 2,
  );
}

const SAMPLE_BYTES = 1 << 18;
const PLAUSIBLE_ODDNESS_PER_BYTE = 0.4;

/** The lines of `bytes` that are not plain ASCII: the only ones that tell encodings apart. */
function evidenceIn(bytes: Buffer): Buffer {
  const lines = bytes.toString('latin1').split(/[\r\n]+/);
  const telling = lines.filter((line) => /[\x80-\xff]/.test(line));
  return Buffer.from(telling.join('\n').slice(0, SAMPLE_BYTES), 'latin1');
}

/** The candidate under which `bytes` read most like real text, the earlier on a tie, and whether it does so at all. */
export function likeliestEncoding(bytes: Buffer, candidates: string[]): { encoding: string; plausible: boolean } {
  const evidence = evidenceIn(bytes);
  const highBytes = evidence.reduce((count, byte) => count + (byte >> 7), 0);
  const [best] = candidates
    .map((encoding) => ({ encoding, cost: oddness(iconv.decode(evidence, encoding), encoding) }))
    .sort((a, b) => a.cost - b.cost);
  return { encoding: best.encoding, plausible: best.cost <= highBytes * PLAUSIBLE_ODDNESS_PER_BYTE };
}

export function decodeAs(bytes: Buffer, encoding: string): string {
  const label = quoted(encoding);
  if (iconv.encodingExists(encoding)) return iconv.decode(bytes, encoding);
  throw new ImportError('import-unknown-encoding', `There is no encoding named ${label}`);
}
