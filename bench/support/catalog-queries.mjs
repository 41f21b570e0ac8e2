import { encodeCursor, toneQuerySchema } from '#catalog';
import { fieldsOf, GENRES, randomFrom, skuOf } from './large-catalog.mjs';

/** A page that starts anywhere in the catalog. */
function deepPage({ fraction, size }, query, key = '') {
  const position = { forgiving: false, tier: 0, seq: Math.floor(fraction * size), key };
  return { ...query, cursor: encodeCursor(toneQuerySchema.parse(query), position) };
}

function withSlip(text) {
  const at = Math.floor(text.length / 2);
  return `${text.slice(0, at)}x${text.slice(at + 1)}`;
}

/** Each kind of request, made from a tone that both catalogs have, so that words come as often as they do in titles. */
export const QUERY_KINDS = {
  Paging: {
    'first page': () => ({}),
    'any page': (drawn) => deepPage(drawn, {}),
    'any page by title': (drawn) => deepPage(drawn, { sort: 'title' }, drawn.latin.title),
    'any page of a genre': (drawn) => deepPage(drawn, { genre: GENRES[drawn.index % GENRES.length] }),
    'any page on sale in a country': (drawn) => deepPage(drawn, { available: true, territory: 'GB' }),
    'one artist': ({ latin }) => ({ artist: latin.artist }),
  },
  Search: {
    'one word': ({ latin }) => ({ q: latin.title.split(' ')[0] }),
    'three letters': ({ latin }) => ({ q: latin.title.slice(0, 3) }),
    'a whole title': ({ latin }) => ({ q: latin.title }),
    'artist and word': ({ latin }) => ({ q: `${latin.artist.split(' ')[1]} ${latin.title.split(' ')[0]}` }),
    'a typo': ({ latin }) => ({ q: withSlip(latin.artist.split(' ')[1]) }),
    Japanese: ({ japanese }) => ({ q: japanese.title.slice(0, 4) }),
    'a sku': ({ index }) => ({ q: skuOf(index) }),
    'a word, by title': ({ latin }) => ({ q: latin.title.split(' ')[0], sort: 'title' }),
  },
};

/** Milliseconds for each request, as `times[group][kind][catalog]`. The catalogs take turns at every request. */
export async function timeQueries(catalogs, rounds, seed) {
  const random = randomFrom(seed);
  const times = {};
  for (let round = 0; round < rounds; round++) {
    for (const [group, kinds] of Object.entries(QUERY_KINDS)) {
      for (const [kind, queryOf] of Object.entries(kinds)) {
        const index = 5 * Math.floor((random() * catalogs[0].size) / 5);
        const drawn = { index, fraction: random(), japanese: fieldsOf(index), latin: fieldsOf(index + 1) };
        const ofKind = ((times[group] ??= {})[kind] ??= catalogs.map(() => []));
        for (const [which, { stack, size }] of catalogs.entries()) {
          const path = `/v1/tones?${new URLSearchParams(queryOf({ ...drawn, size }))}`;
          const before = performance.now();
          const page = await stack.bytes(path);
          ofKind[which].push(performance.now() - before);
          if (group === 'Search' && JSON.parse(page).items.length === 0) throw new Error(`${path} found nothing`);
        }
      }
    }
  }
  return times;
}
