import type { ObjectStore } from '#platform';
import { sha256Of } from './traffic.js';

export type Sql = (text: string, values?: unknown[]) => Promise<Record<string, string>[]>;

const MADE_AT_INGEST = ['smf', 'smaf', 'xmf', 'preview.mp3'];

/** Each query finds what breaks the promise that an accepted tone ends complete, once. */
const BREACHES = {
  'is still processing': `SELECT id FROM tones WHERE status = 'processing'`,
  'was rejected, though its file is good': `
    SELECT id || ' ' || error::text AS id FROM tones WHERE status = 'rejected' AND coalesce(file_name, '') NOT LIKE '%cut-%'`,
  'lacks a rendition': `
    SELECT id FROM tones WHERE status = 'ready' AND NOT '{${MADE_AT_INGEST}}' <@
      ARRAY(SELECT name FROM renditions WHERE tone_id = tones.id AND sha256 IS NOT NULL)`,
  'is the file of two tones': `SELECT sha256 AS id FROM tones GROUP BY sha256 HAVING count(*) > 1`,
};

/** Reads database and store directly, and describes all that is wrong. Each file must have been sent only once. */
export async function breachesOfThePromise(sql: Sql, store: ObjectStore, accepted: string[]) {
  const breaches: string[] = [];
  for (const [breach, query] of Object.entries(BREACHES)) {
    for (const { id } of await sql(query)) breaches.push(`${id} ${breach}`);
  }
  const lost = await sql('SELECT unnest($1::uuid[]) AS id EXCEPT SELECT id FROM tones', [accepted]);
  breaches.push(...lost.map(({ id }) => `${id} was accepted and is gone`));

  const stored = new Set<string>();
  for await (const { key } of store.list('content/')) {
    const sha256 = sha256Of(await store.read(key));
    if (!key.endsWith(sha256)) breaches.push(`${key} does not match its hash`);
    stored.add(sha256);
  }
  const used = await sql('SELECT sha256 FROM tones UNION SELECT sha256 FROM renditions WHERE sha256 IS NOT NULL');
  return breaches.concat(used.flatMap(({ sha256 }) => (stored.has(sha256) ? [] : `${sha256} is not in the store`)));
}
