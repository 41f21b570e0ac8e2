// How surprising a text is, in bits, in an encoding of one byte a character: as its likeliest language would find it.
import { decodeCodePage } from './code-pages.js';
import { ARABIC, BALTIC, CENTRAL, CYRILLIC, GREEK, HEBREW, type Language, THAI, TURKISH } from './languages.js';
import { VIETNAMESE, WESTERN } from './languages.js';

export const ASCII_BITS = 5;
export const IMPOSSIBLE_BITS = 32;
const STRANGE_LETTER_BITS = 13;
const STRANGE_SIGN_BITS = 15;
const MISSPELLING_BITS = 7;
const MIXED_ALPHABETS_BITS = 12;
const FOREIGN_LETTER_BITS = 3;
const LONE_LETTER_BITS = 4;
/** In an alphabet of its own, what the most frequent letter costs, and each later one more. */
const [FIRST_LETTER_BITS, LETTER_STEP_BITS] = [3.4, 0.125];

// prettier-ignore
export const LANGUAGES_OF: Readonly<Record<string, readonly Language[]>> = {
  'windows-1252': WESTERN, macintosh: WESTERN, cp437: WESTERN, cp850: WESTERN,
  'windows-1250': CENTRAL, 'iso-8859-2': CENTRAL, 'windows-1254': TURKISH, 'windows-1257': BALTIC,
  'windows-1258': VIETNAMESE, 'windows-1251': CYRILLIC, 'koi8-r': CYRILLIC, cp866: CYRILLIC, 'iso-8859-5': CYRILLIC,
  'windows-1253': GREEK, 'iso-8859-7': GREEK, 'windows-1255': HEBREW, 'windows-1256': ARABIC, 'iso-8859-6': ARABIC,
  'windows-874': THAI,
};

const WORD = /(?:[^\P{L}ªºµƒˆˇ]|\p{M})+/gu;
const VOWEL = /[aeiouyıæøœ]/;
/** Each sign where it usually stands: apostrophes in a word, quotation marks at its edges, others apart. */
const USUAL_SIGNS: readonly (readonly [RegExp, number])[] = [
  [/^\p{L}[’´][\p{L}\s]|^\s’\p{L}|^[a-z]…/u, 4],
  [/^[\s(][‘“„«¡¿][\p{L}\d\s]|^\S[’”“»…®™°،؟][\s\p{P}]/u, 5],
  [/^[a-z][–—]|^(?!\p{L}.\p{L})[\0-\x7f][©®–—…·•°ºª£€§×«»´\u00a0]|^\s’/u, 7],
];

function signBits(text: string, at: number): number {
  if (text[at] === '\ufffd' || /\p{Cc}/u.test(text[at])) return IMPOSSIBLE_BITS;
  const around = (text[at - 1] ?? ' ') + text[at] + (text[at + 1] ?? ' ');
  return USUAL_SIGNS.find(([usual]) => usual.test(around))?.[1] ?? STRANGE_SIGN_BITS;
}

/** A word is in lower case, in capitals or capitalized; a title starts with a capital. */
function caseBits(word: string, opensText: boolean): number {
  if (!/\p{Lu}/u.test(word)) return opensText && /^[^\P{Ll}a-z]+$/u.test(word) ? 3 : 0;
  if (!/\p{Ll}/u.test(word.replaceAll('ß', ''))) return word.length > 1 ? 2 : 1;
  const strays = word.match(
    /\p{Ll}(?=[^\P{Lu}A-Z])|[^\P{Ll}a-z](?=[A-Z])|(?<=\p{Lu}{2})[^\P{Ll}a-z]|(?<=\p{Lu}[^\P{Lu}A-Z])\p{Ll}/gu,
  );
  return 0.5 + MISSPELLING_BITS * (strays?.length ?? 0);
}

/** One capital, or one letter of another alphabet, amid a Latin sentence is more often a sign of another encoding. */
function isLoneLetter(text: string, at: number): boolean {
  return at >= 2 && /^[a-z] (?:\p{Lu}|\P{sc=Latin}) [a-z]/u.test(text.slice(at - 2, at + 3));
}

/** Vowels and consonants take turns, so a letter between two of its own kind is less likely. */
function clusterBits(word: string, at: number): number {
  if (/\p{M}/u.test(word[at])) return 0;
  const isVowel = (index: number): boolean | undefined =>
    word[index] ? VOWEL.test(word[index].normalize('NFD')[0]) : undefined;
  const [before, own, after] = [isVowel(at - 1), isVowel(at), isVowel(at + 1)];
  const alike = Number(before === own) + Number(after === own);
  if (own) return 1.2 * alike;
  return before || after ? 0 : 1.5 + alike;
}

function wordBits(word: string, { letters, latin, misspelling }: Language): number {
  const count = (pattern: RegExp | undefined): number => (pattern && word.match(pattern)?.length) ?? 0;
  const asciiLetters = count(/[a-z]/g);
  let bits = ASCII_BITS * asciiLetters + MISSPELLING_BITS * count(misspelling);
  for (let at = 0; at < word.length; at++) {
    if (word[at] < '\x80') continue;
    const rank = letters.indexOf(word[at]);
    if (rank < 0) bits += STRANGE_LETTER_BITS;
    else if (!latin) bits += FIRST_LETTER_BITS + (LETTER_STEP_BITS * rank * 33) / Math.max(33, letters.length * 0.7);
    else
      bits +=
        latin.bits +
        latin.step * rank +
        clusterBits(word, at) +
        (word[at - 1] > '\x7f' && word[at - 2] > '\x7f' ? 2 : 0);
  }
  if (latin) return bits + FOREIGN_LETTER_BITS * count(latin.foreign) + (asciiLetters > 0 ? 0 : 3 * word.length - 2);
  return bits + MIXED_ALPHABETS_BITS * count(/[a-z](?=[^a-z])|[^a-z](?=[a-z])/g) + (word.length === 1 ? 3 : 0);
}

/** The bits that the texts cost, or Infinity where that is surely above `ceiling`. */
export function alphabetBits(texts: readonly Uint8Array[], encoding: string, ceiling: number): number {
  const words = new Map<string, number>();
  let bits = 0;
  for (const text of texts.map((bytes) => decodeCodePage(bytes, encoding))) {
    const rest = text.replace(WORD, (word, at: number) => {
      if (!/[^a-z]/i.test(word)) return 'a'.repeat(word.length);
      // Only Turkish has a capital I with a dot, and its capital without one may be either letter.
      const lower = word.replaceAll('İ', 'ı').toLowerCase();
      words.set(lower, (words.get(lower) ?? 0) + 1);
      bits += caseBits(word, at === 0) - ASCII_BITS * word.length;
      if (isLoneLetter(text, at)) bits += LONE_LETTER_BITS;
      return 'a'.repeat(word.length);
    });
    for (let at = 0; at < rest.length; at++) bits += rest[at] < '\x80' ? ASCII_BITS : signBits(text, at);
  }
  let best = ceiling;
  for (const language of LANGUAGES_OF[encoding]) {
    let sum = bits + (language.handicap ?? 0);
    for (const [word, times] of words) if (sum < best) sum += times * wordBits(word, language);
    best = Math.min(best, sum);
  }
  return best < ceiling ? best : Infinity;
}
