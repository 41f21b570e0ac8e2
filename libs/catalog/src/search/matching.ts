import { type Token, tokenize } from '../indexing/folding.js';
import { EVERYWHERE, type Facet, FACETS, facetTerm, nameTerm, quote, termsToMatch } from '../indexing/terms.js';
import { checkIsrc, checkUpc } from '../rights/checks.js';
import { countriesNamed, countryNamed, spellingsOf } from '../rights/countries.js';
import type { ToneFilter } from './tone-query.js';
import { corrections, runWithoutASlip } from '../indexing/typos.js';

const MOST_TOKENS = 12;
const LONGEST_RUN = 24;
const MOST_CORRECTIONS = 24;

/** A tsquery for each condition. PostgreSQL skips through the index best when they are separate. */
export type Match = string[];

/** Tones that meet `all` but not `except`. A search lists its tiers in turn. */
export interface Tier {
  all: Match;
  except?: string;
}

const allOf = (queries: string[]): string => `(${queries.join(' & ')})`;
const anyOf = (queries: string[]): string => `(${queries.join(' | ')})`;

export function tokensOf(q: string): Token[] {
  return tokenize(q)
    .slice(0, MOST_TOKENS)
    .map((token) => (token.unspaced ? { ...token, letters: token.letters.slice(0, LONGEST_RUN) } : token));
}

/** A code is found as it was typed and as it is stored, and a country under all that stands for it. */
const SPELLINGS: Partial<Record<Facet, (value: string) => string[]>> = {
  isrc: (isrc) => [checkIsrc(isrc, () => true)],
  upc: (upc) => [checkUpc(upc, () => true)],
  territory: (name) => [EVERYWHERE, ...(countriesNamed(name) ?? []), ...spellingsOf(countryNamed(name) ?? name)],
};

export function facetMatch(query: ToneFilter): Match {
  return FACETS.flatMap((facet) => {
    // Only explicit tones have a term; the others are found by their column.
    if (!query[facet]) return [];
    const value = String(query[facet]);
    const terms = [value, ...(SPELLINGS[facet]?.(value) ?? [])].map((each) => quote(facetTerm(facet, each)));
    return anyOf([...new Set(terms)]);
  });
}

/** Tones whose title, artist or sku is the query; then those that have all its words. */
export function strictTiers(q: string, ranked: boolean): Tier[] {
  const name = quote(nameTerm(q));
  const words = tokensOf(q).flatMap(termsToMatch).map(quote);
  if (words.length === 0) return [{ all: [name] }];
  return ranked ? [{ all: [name] }, { all: words, except: name }] : [{ all: [anyOf([name, allOf(words)])] }];
}

/** Tones that have the nearest known word for each typed one; then those with any that is near enough. */
export function forgivingTiers(tokens: Token[], known: Map<Token, string[]>, ranked: boolean): Tier[] {
  const matchFor = (nearestOnly: boolean): Match =>
    tokens.map((token) => {
      if (token.unspaced) return anyOf(runWithoutASlip(token).map((terms) => allOf(terms.map(quote))));
      const near = corrections(token.letters, known.get(token) ?? []).slice(0, MOST_CORRECTIONS);
      const words = near.filter(({ slips }) => !nearestOnly || slips === near[0].slips).map(({ word }) => [...word]);
      const terms = [token.letters, ...words].flatMap((letters) => termsToMatch({ letters, unspaced: false }));
      return anyOf([...new Set(terms)].map(quote));
    });
  const [nearest, all] = [matchFor(true), matchFor(false)];
  if (!ranked || allOf(nearest) === allOf(all)) return [{ all }];
  return [{ all: nearest }, { all, except: allOf(nearest) }];
}
