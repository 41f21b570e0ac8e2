import { type Token } from './folding.js';
import { termsToMatch } from './terms.js';

/** Candidates are found by their first letters alone, as in SymSpell; that bounds the deletions of a word. */
const INDEXED_LETTERS = 7;

/** How many slips are forgiven in a word of this length. */
function allowedSlips(length: number): number {
  return length >= INDEXED_LETTERS ? 2 : 1;
}

function fnv1a(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

function deletions(letters: string[], depth: number): string[] {
  const shorter = depth === 0 ? [] : letters.flatMap((_, index) => deletions(letters.toSpliced(index, 1), depth - 1));
  return [letters.join(''), ...shorter];
}

/** Two words that are a slip or two apart become equal when that many letters are left out of each. */
export function deletionHashes(tenantId: string, word: string): number[] {
  const letters = [...word];
  const variants = new Set(deletions(letters.slice(0, INDEXED_LETTERS), allowedSlips(letters.length)));
  return [...variants].map((variant) => fnv1a(tenantId + variant));
}

/** Slips between what was typed and the nearest start of `word`: a wrong, missing or extra letter, or two swapped. */
export function slipsBetween(typed: string[], word: string[]): number {
  const rows = [Array.from({ length: word.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= typed.length; i++) {
    const row = [i];
    for (let j = 1; j <= word.length; j++) {
      const isSwap = i > 1 && j > 1 && typed[i - 1] === word[j - 2] && typed[i - 2] === word[j - 1];
      const replace = rows[i - 1][j - 1] + Number(typed[i - 1] !== word[j - 1]);
      row[j] = Math.min(replace, rows[i - 1][j] + 1, row[j - 1] + 1, isSwap ? rows[i - 2][j - 2] + 1 : Infinity);
    }
    rows.push(row);
  }
  return Math.min(...rows[typed.length]);
}

/** The known words that may have been meant, nearest first. */
export function corrections(typed: string[], known: string[]): { word: string; slips: number }[] {
  return known
    .map((word) => ({ word, slips: slipsBetween(typed, [...word]) }))
    .filter(({ slips }) => slips <= allowedSlips(typed.length))
    .sort((a, b) => a.slips - b.slips || (a.word < b.word ? -1 : 1));
}

/** For a run without spaces: the sets of terms that remain when any one letter, or a swapped pair, is disregarded. */
export function runWithoutASlip({ letters }: Token): string[][] {
  if (letters.length < 3) return [termsToMatch({ letters, unspaced: true })];
  const gap = letters.length >= 5 ? 2 : 1;
  return Array.from({ length: letters.length - gap + 1 }, (_, at) =>
    [letters.slice(0, at), letters.slice(at + gap)].flatMap((part) => termsToMatch({ letters: part, unspaced: true })),
  );
}
