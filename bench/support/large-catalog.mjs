// A made-up catalog of any size, written by the service's own repository. Words follow Zipf's law, as in real titles.
import { effectiveText, newTone, ToneRepository } from '#catalog';
import { loadSettings, Platform } from '#platform';

const BATCH = 2000;
const VOCABULARY = 300_000;
const ARTISTS = 50_000;
const SYLLABLES = [...'bcdfghjklmnprstvwz'].flatMap((consonant) =>
  ['a', 'e', 'i', 'o', 'u', 'ar', 'en', 'il', 'ou', 'é'].map((vowel) => consonant + vowel),
);
const JAPANESE = [
  ...Array.from({ length: 80 }, (_, index) => String.fromCharCode(0x3042 + index)),
  ...Array.from({ length: 1500 }, (_, index) => String.fromCharCode(0x4e00 + index * 7)),
];
export const GENRES = ['Pop', 'Rock', 'Anime', 'Classical', 'Dance', 'Folk', 'Jazz', 'Game', 'Enka', 'Latin', 'Hymn'];

/** mulberry32. */
export function randomFrom(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

function zipf(random, count) {
  return Math.floor((count + 1) ** random()) - 1;
}

/** Rarer words are longer. */
function word(rank) {
  const random = randomFrom(Math.imul(rank, 7919));
  const length = 1 + Math.floor(Math.log10(rank + 2) / 2.5 + random() * 1.8);
  return Array.from({ length }, () => SYLLABLES[Math.floor(random() * SYLLABLES.length)]).join('');
}

/** The same for an index whatever the size of the catalog. A fifth of the titles are Japanese. */
export function fieldsOf(index) {
  const random = randomFrom(Math.imul(index, 104_729) + 1);
  const some = (least, most, make) => Array.from({ length: least + Math.floor(random() * (most - least + 1)) }, make);
  const isJapanese = index % 5 === 0;
  const artist = zipf(random, ARTISTS);
  return {
    title: isJapanese
      ? some(4, 10, () => JAPANESE[zipf(random, JAPANESE.length)]).join('')
      : some(1, 4, () => word(zipf(random, VOCABULARY))).join(' '),
    artist: `${word(1000 + (artist % 2000))} ${word(5000 + artist)}`,
    genre: GENRES[zipf(random, GENRES.length)],
    tags: some(0, 2, () => word(zipf(random, 300))),
    language: isJapanese ? 'ja' : 'en',
  };
}

export function skuOf(index) {
  return `CT${String(index).padStart(8, '0')}`;
}

function toneAt(tenantId, index) {
  const file = { name: `${skuOf(index)}.mid`, sha256: index.toString(16).padStart(64, '0'), bytes: 4000 };
  const tone = newTone(tenantId, { sku: skuOf(index), file, fields: fieldsOf(index) }, new Date(1.7e12 + index * 1000));
  const facts = { format: 'smf', variant: 'smf0', noteCount: 200, durationMs: 5000 + ((index * 7919) % 60_000) };
  return { ...tone, ...effectiveText(tone), ...facts, status: 'ready' };
}

/** Fills a stack's first tenant with tones, each with four renditions. Indexes are built afterwards, for speed. */
export async function fillCatalog(stack, count) {
  const settings = loadSettings({ ...stack.env, CARILLON_DATABASE_URL: stack.postgres.url });
  const platform = await Platform.open(settings, 'bench');
  const { id } = await stack.json('/v1/tenant');
  const indexes = await stack.sql(
    "SELECT indexname, indexdef FROM pg_indexes WHERE tablename IN ('tones', 'renditions', 'search_words') AND indexname LIKE '%_idx'",
  );
  for (const { indexname } of indexes) await stack.sql(`DROP INDEX ${indexname}`);
  try {
    const repository = new ToneRepository(platform.db);
    for (let first = 0; first < count; first += BATCH) {
      const tones = Array.from({ length: Math.min(BATCH, count - first) }, (_, offset) => toneAt(id, first + offset));
      await repository.write(platform.db, tones);
    }
  } finally {
    await platform.close();
  }
  await stack.sql(`
    SET session_replication_role = replica;
    INSERT INTO renditions (tone_id, name, engine, sha256, bytes, media_type, report)
    SELECT id, name, 'none', sha256, bytes, 'audio/midi', '{"losses": []}'
    FROM (SELECT id, sha256, bytes FROM tones ORDER BY id) AS tones, unnest('{preview.mp3,smaf,smf,xmf}'::text[]) AS name`);
  for (const { indexdef } of indexes) await stack.sql(`SET maintenance_work_mem = '512MB'; ${indexdef}`);
  await stack.sql('VACUUM ANALYZE');
  await stack.sql('CHECKPOINT');
}
