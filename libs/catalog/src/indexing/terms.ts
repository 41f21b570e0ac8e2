import { clip, fold, type Token, tokenize } from './folding.js';

/** Words are matched by this many letters. */
const LONGEST_PREFIX = 20;
const LONGEST_VALUE = 100;
const MOST_TERMS = 2000;

/** Tones are marked with their block of `seq`, so that the index can be asked for the newest matches alone. */
export const BLOCK_SIZE = 32_768;
export const BLOCK_MARK = '#';

// prettier-ignore
export const FACETS = [
  'artist', 'genre', 'language', 'isrc', 'format', 'tag', 'territory', 'label', 'album', 'upc', 'versionTitle',
  'provider', 'explicit',
] as const;

export type Facet = (typeof FACETS)[number];

/** The territory of a tone that lists none. */
export const EVERYWHERE = '*';

export interface Searchable {
  /** Fields that rank a tone first when the query is the whole of one. */
  names: string[];
  /** Fields whose words are searched. */
  texts: string[];
  facets: Record<Facet, (string | null)[]>;
}

/** A term as tsvector and tsquery literals spell it. */
export function quote(term: string): string {
  return `'${term.replace(/['\\]/g, '$&$&')}'`;
}

export function facetTerm(facet: Facet, value: string): string {
  return `${facet}:${clip(fold(value), LONGEST_VALUE)}`;
}

/** Stands for a whole field, whatever its spaces and punctuation. */
export function nameTerm(name: string): string {
  const letters = tokenize(name).flatMap((token) => token.letters);
  return `=${clip(letters.join('') || fold(name), LONGEST_VALUE)}`;
}

function pairsOf(letters: string[]): string[] {
  return letters.slice(1).map((letter, index) => letters[index] + letter);
}

/** The terms that a tone must have to hold a token: a word's start, or each pair of a run's letters. */
export function termsToMatch({ letters, unspaced }: Token): string[] {
  if (!unspaced) return [letters.slice(0, LONGEST_PREFIX).join('')];
  return letters.length === 1 ? letters : pairsOf(letters);
}

function termsToIndex({ letters, unspaced }: Token): string[] {
  if (unspaced) return [...letters, ...pairsOf(letters)];
  return letters.slice(0, LONGEST_PREFIX).map((_, index) => letters.slice(0, index + 1).join(''));
}

/** A tone's tsvector. Storing each prefix makes search-as-you-type a plain look-up. */
export function searchVector({ names, texts, facets }: Searchable): string {
  const terms = new Set([
    ...names.map(nameTerm),
    ...FACETS.flatMap((facet) => facets[facet].flatMap((value) => (value ? [facetTerm(facet, value)] : []))),
    ...texts.flatMap(tokenize).flatMap(termsToIndex),
  ]);
  return [...terms].slice(0, MOST_TERMS).map(quote).join(' ');
}

/** Whether a slip in this token can be corrected from the tenant's words. A number that differs is another number. */
export function isCorrectable({ letters, unspaced }: Token): boolean {
  return !unspaced && letters.length >= 3 && letters.length <= 40 && !letters.some((letter) => /\p{N}/u.test(letter));
}

export function wordsOf({ texts }: Searchable): string[] {
  return texts
    .flatMap(tokenize)
    .filter(isCorrectable)
    .map(({ letters }) => letters.join(''));
}
