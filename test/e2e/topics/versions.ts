import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { inspect } from '#formats';
import { contentKey, loadSettings, openStore, sha256Of } from '../../support/store.js';
import { allOf, importZip, newTenant, refusal, shortTone, zipOf } from '../../support/imports.js';
import { sharedStack } from '../../support/shared-stack.js';
import { type Client, waitFor } from '../../support/stack.js';
import { addTone, formOf, melodyFile } from '../../support/tones.js';

const JUNK = Buffer.from('This is no tone at all.');
const LEAN = { targets: ['smf'], previews: [] };

const stack = sharedStack({ CARILLON_OBJECT_GRACE_SECONDS: '1' });
let client: Client;
let store;

beforeAll(async () => {
  client = await newTenant(stack, LEAN);
  store = await openStore(loadSettings(stack.env));
});
afterAll(() => store?.close());

const path = ({ id }, rest = '') => `/v1/tones/${id}${rest}`;
const edit = (tone, json, by = client) => by.json(path(tone), { method: 'PATCH', json });
const restore = (tone, json = {}) => client.fetch(path(tone, '/restore'), { json });
const remove = (tone, query = '') => client.bytes(path(tone, query), { method: 'DELETE' });
const linkTo = async (tone, target = 'smf') => (await client.json(path(tone, '/links'), { json: { target } })).url;
const isStored = async (sha256) => (await store.stat(contentKey(sha256))) !== undefined;
const put = (tone, body) => client.json(path(tone, '/file'), { method: 'PUT', body });

function replaced(tone) {
  return waitFor(async () => {
    const now = await client.json(path(tone));
    return now.replacement?.status !== 'processing' && now;
  });
}

/** Resolves once the collector has passed judgement on these objects. */
async function collected(...hashes: string[]) {
  await stack.sql('UPDATE objects SET keep_until = now() WHERE sha256 = ANY($1)', [hashes]);
  const due = 'SELECT FROM objects WHERE sha256 = ANY($1) AND keep_until < now()';
  await waitFor(async () => (await stack.sql(due, [hashes])).length === 0);
}

/** Keeps the jobs that `work` adds from starting until it has ended. */
async function whileWorkersWait(work: () => Promise<void>) {
  await stack.sql(`
    CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS
      $$ BEGIN NEW.run_at = now() + interval '1 day'; NEW.state = 'waiting'; RETURN NEW; END $$;
    CREATE TRIGGER hold BEFORE INSERT ON jobs FOR EACH ROW WHEN (NEW.kind <> 'bulk') EXECUTE FUNCTION hold()`);
  await work().finally(() =>
    stack.sql("DROP FUNCTION hold CASCADE; UPDATE jobs SET run_at = now() WHERE run_at > now() + interval '1 hour'"),
  );
}

describe('a new file', () => {
  it('that is damaged leaves the tone, its file and its links as they were, by import or by PUT', async () => {
    const delivery = (file, price) => zipOf({ 'a.mid': file, 'list.csv': `sku,file,price\nlive,a.mid,${price}\n` });
    await importZip(client, delivery(shortTone(1), 1));
    const [tone] = await allOf(client, '/v1/tones?sku=live');
    const link = await linkTo(tone, 'original');
    expect((await importZip(client, delivery(JUNK, 2))).counts).toMatchObject({ rejected: 1, updated: 0 });
    expect(await client.json(path(tone))).toEqual(tone);

    await put(tone, formOf(JUNK, { metadata: { price: 3 } }));
    const replacement = expect.objectContaining({ status: 'rejected', sha256: sha256Of(JUNK) });
    expect(await replaced(tone)).toEqual({ ...tone, replacement });
    await collected(tone.original.sha256, sha256Of(JUNK));
    expect(await client.bytes(link, { key: null })).toEqual(shortTone(1));
  });

  it('is served only once it is ready, and does not undo what was edited meanwhile', async () => {
    const tone = await addTone(client, shortTone(2));
    const link = await linkTo(tone, 'original');
    await whileWorkersWait(async () => {
      await put(tone, formOf(shortTone(3), { metadata: { price: 2, genre: 'Folk', publication: 'published' } }));
      await collected(sha256Of(shortTone(3)));
      expect(await client.bytes(link, { key: null })).toEqual(shortTone(2));
      const edited = await edit(tone, { publication: 'withdrawn' });
      expect(edited).toMatchObject({ price: null, replacement: { status: 'processing' } });
    });
    const expected = { version: 3, price: 2, genre: 'Folk', publication: 'withdrawn', replacement: null };
    expect(await replaced(tone)).toMatchObject({ ...expected, renditions: [{ target: 'smf' }] });
    expect(await client.bytes(path(tone, '/files/original'))).toEqual(shortTone(3));
  });

  it('loses to one that was sent after it, whichever is ready first', async () => {
    const tone = await addTone(client, shortTone(4));
    await whileWorkersWait(async () => {
      for (const seed of [5, 6]) await put(tone, shortTone(seed));
      await stack.sql(`UPDATE jobs SET run_at = now() WHERE payload ->> 'stagedId' =
        (SELECT id::text FROM staged_changes ORDER BY seq DESC LIMIT 1)`);
      await replaced(tone);
    });
    await waitFor(async () => (await stack.sql("SELECT FROM staged_changes WHERE status = 'processing'")).length === 0);
    expect((await client.json(path(tone))).original.sha256).toBe(sha256Of(shortTone(6)));
  });
});

it('serves the old text until the new is written', async () => {
  const tone = await addTone(client, shortTone(7), { metadata: { title: 'Old' } });
  const link = await linkTo(tone);
  const served = async () => inspect(await client.bytes(link, { key: null })).metadata.title;
  let job;
  await whileWorkersWait(async () => {
    job = await client.json('/v1/tones/bulk', { json: { ids: [tone.id], change: { title: 'New' } } });
    await waitFor(async () => (await client.json(path(tone))).title === 'New');
    expect(await served()).toBe('Old');
  });
  await client.settled(`/v1/jobs/${job.id}`);
  await waitFor(async () => (await served()) === 'New');
});

describe('history', () => {
  it('has every change with its author and values, and brings any version back', async () => {
    const tone = await addTone(client, shortTone(8), { metadata: { title: 'First', price: 1, custom: { a: '1' } } });
    await edit(tone, { title: 'Second', custom: { b: '2' } });
    await put(tone, shortTone(9));
    await replaced(tone);
    await collected(tone.original.sha256);
    const back = await (await restore(tone, { version: 1 })).json();
    expect(back).toMatchObject({ version: 4, status: 'ready', title: 'First', original: tone.original });
    expect(back.custom).toEqual({ a: '1' });
    expect(sha256Of(await client.bytes(path(tone, '/files/smf')))).toBe(tone.renditions[0].sha256);

    const history = await allOf(client, path(tone, '/history'), 3);
    expect(history.map(({ version, action }) => version + action)).toEqual([
      '4restored',
      '3edited',
      '2edited',
      '1created',
    ]);
    expect(history[2]).toEqual({
      version: 2,
      action: 'edited',
      at: expect.any(String),
      by: { keyId: (await client.json('/v1/me')).key.id, keyName: 'test' },
      changes: { title: { old: 'First', new: 'Second' }, custom: { old: { a: '1' }, new: { a: '1', b: '2' } } },
      restorableUntil: expect.any(String),
    });
    expect(history[1].changes.file.new.sha256).toBe(sha256Of(shortTone(9)));
    expect((await (await restore(tone, { version: 1 })).json()).version).toBe(4);
    expect(await refusal(restore(tone, { version: 9 }))).toBe('404 not-found');

    await edit(tone, { publication: 'withdrawn' });
    const older = await (await restore(tone, { version: 2 })).json();
    expect(older).toMatchObject({ title: 'Second', publication: 'withdrawn' });
  });

  it('brings back a deleted tone with its links, though its sku was free', async () => {
    const tone = await addTone(client, shortTone(10), { metadata: { sku: 'back' } });
    const link = await linkTo(tone);
    await remove(tone);
    for (const url of [path(tone), link]) expect(await refusal(client.fetch(url))).toBe('404 not-found');
    expect((await client.json('/v1/deleted-tones')).items).toMatchObject([{ id: tone.id, sku: 'back' }]);
    await collected(tone.original.sha256, tone.renditions[0].sha256);

    const heir = await addTone(client, shortTone(11), { metadata: { sku: 'back' } });
    expect(await refusal(restore(tone))).toBe('409 sku-taken');
    await remove(heir);
    const twice = await Promise.all([restore(tone), restore(tone)]);
    expect(twice.map(({ status }) => status)).toEqual([200, 200]);
    expect(await client.json(path(tone))).toMatchObject({ sku: 'back', version: 3, createdAt: tone.createdAt });
    expect(await client.bytes(link, { key: null })).toEqual(shortTone(10));
  });

  it('ends after the time that is set', async () => {
    const tone = await addTone(client, shortTone(12));
    await edit(tone, { price: 1 });
    const age = () =>
      stack.sql("UPDATE tone_snapshots SET ended_at = now() - interval '31 days' WHERE tone_id = $1", [tone.id]);
    await age();
    expect(await refusal(restore(tone, { version: 1 }))).toBe('410 version-expired');
    await remove(tone);
    await age();
    expect(await refusal(restore(tone))).toBe('404 not-found');
  });

  it.each(['live', 'deleted'])('is erased at once by the purge of a %s tone, but for shared files', async (state) => {
    const [first, shared] = [13, 14].map((seed) => shortTone(seed + state.length * 100));
    const tone = await addTone(client, first, { metadata: { title: 'Secret' } });
    await addTone(client, shared);
    await put(tone, shared);
    const { renditions } = await replaced(tone);
    const preview = sha256Of(await client.bytes(path(tone, '/preview.wav?duration=0.1')));
    if (state === 'deleted') await remove(tone);
    await remove(tone, '?purge=true');
    const hashes = [sha256Of(first), tone.renditions[0].sha256, renditions[0].sha256, preview, sha256Of(shared)];
    expect(await Promise.all(hashes.map(isStored))).toEqual([false, false, false, false, true]);
    expect(await refusal(restore(tone))).toBe('404 not-found');
    expect(await stack.sql('SELECT FROM tone_versions WHERE tone_id = $1', [tone.id])).toEqual([]);
  });
});

describe('bulk work', () => {
  let shop: Client;
  let tones;
  const bulk = async (json) => shop.settled(`/v1/jobs/${(await shop.json('/v1/tones/bulk', { json })).id}`);
  const skus = async (query) => (await allOf(shop, `/v1/tones?sort=createdAt&${query}`)).map(({ sku }) => sku).join('');

  beforeAll(async () => {
    shop = await newTenant(stack, LEAN);
    const tune = [64, 64, 65, 67, 67, 65, 64, 62, 60, 60, 62, 64, 64, 62, 62, 69, 71, 60];
    tones = [];
    for (const [shift, sku] of ['a', 'b', 'c'].entries()) {
      const file = melodyFile(
        tune.map((key) => key + shift),
        { noteMs: 100 },
      );
      tones.push(await addTone(shop, file, { metadata: { sku, artist: shift ? 'Copyist' : 'Ludwig' } }));
    }
  });

  it('withdraws by a filter, and ends the links at once', async () => {
    const { url } = await shop.json(path(tones[1], '/links'), { json: { target: 'smf' } });
    await shop.bytes(url, { key: null });
    const job = await bulk({
      filter: { artist: 'copyist' },
      change: { publication: 'withdrawn', territories: ['UK'] },
    });
    expect(await refusal(fetch(url))).toBe('403 not-published');
    expect(job).toMatchObject({ status: 'done', progress: 1, outcome: { total: 2, changed: 2 } });
    expect(await skus('publication=withdrawn')).toBe('bc');
    const [latest] = (await shop.json(path(tones[1], '/history'))).items;
    expect(latest).toMatchObject({ by: { jobId: job.id }, changes: { territories: { old: [], new: ['GB'] } } });
  });

  it("lists the ids that it could not change, and leaves another tenant's alone", async () => {
    const foreign = await addTone(client, shortTone(15), { metadata: { publication: 'draft' } });
    const { outcome } = await bulk({
      ids: [...tones, foreign].map(({ id }) => id),
      change: { publication: 'published' },
    });
    expect(outcome).toMatchObject({
      changed: 2,
      unchanged: 1,
      failures: [{ id: foreign.id, error: { code: 'not-found' } }],
    });
    expect((await client.json(path(foreign))).publication).toBe('draft');
  });

  it('never takes a slip for every tone', async () => {
    const unclear = [
      {},
      { filter: { artsit: 'x' } },
      { filter: { q: ' ' } },
      { filter: { territory: 'Germny' } },
      { ids: [] },
      { filter: {}, remake: true },
    ];
    for (const json of unclear.map((each) => ({ ...each, delete: true }))) {
      expect([json, await refusal(shop.fetch('/v1/tones/bulk', { json }))]).toEqual([json, '400 invalid-request']);
    }
    expect((await bulk({ filter: { q: 'ludvig' }, delete: true })).outcome.total).toBe(0);
  });

  it("remakes renditions for the tenant's new targets", async () => {
    await shop.json('/v1/tenant', { method: 'PATCH', json: { targets: ['smf', 'rtttl'] } });
    await bulk({ filter: { sku: 'a' }, remake: true });
    expect(await shop.json(path(tones[0]))).toMatchObject({
      version: 1,
      renditions: [{ target: 'rtttl' }, { target: 'smf' }],
    });
  });

  it('leaves two of three duplicates flagged when the first goes', async () => {
    expect(await skus('duplicate=true')).toBe('bc');
    await bulk({ filter: { duplicate: false }, delete: true });
    const left = await allOf(shop, '/v1/tones?sort=createdAt');
    expect(left.map(({ sku, duplicateOf }) => [sku, duplicateOf])).toEqual([
      ['b', null],
      ['c', tones[1].id],
    ]);
  });

  it('stops where it is cancelled', async () => {
    const large = await newTenant(stack, LEAN);
    const { id } = await addTone(large, shortTone(16));
    await stack.sql(
      `INSERT INTO tones SELECT copy.* FROM tones, generate_series(1, 299) AS n, jsonb_populate_record(tones,
         jsonb_build_object('id', gen_random_uuid(), 'seq', nextval('tones_seq_seq'), 'sku', n::text)) AS copy
       WHERE tones.id = $1`,
      [id],
    );
    await whileWorkersWait(async () => {
      const job = `/v1/jobs/${(await large.json('/v1/tones/bulk', { json: { filter: {}, change: { genre: 'Ska' } } })).id}`;
      await waitFor(async () => (await large.json(job)).outcome?.changed === 200);
      await large.json(`${job}/cancel`, { method: 'POST' });
      const cancelled = await large.settled(job);
      expect(cancelled).toMatchObject({ error: { code: 'job-cancelled' }, outcome: { total: 300, changed: 200 } });
      expect(cancelled.progress).toBeCloseTo(2 / 3);
      await stack.sql("DELETE FROM jobs WHERE kind = 'ingest' AND lane = 'bulk'");
    });
    expect(await allOf(large, '/v1/tones?genre=ska')).toHaveLength(200);
  });
});

describe('a lost original', () => {
  const ROUTES = {
    'an upload': (_, file) => client.json('/v1/tones', { body: file }),
    'a PUT': put,
    'an import': ({ sku }, file) => importZip(client, zipOf({ 'a.mid': file, 'a.csv': `sku,file\n${sku},a.mid\n` })),
  };

  it.each(Object.keys(ROUTES))('is repaired by %s', async (sku) => {
    const file = shortTone(1000 + sku.length * 7 + sku.charCodeAt(3));
    const tone = await addTone(client, file, { name: 'a.mid', metadata: { sku, title: sku } });
    for (const { sha256 } of [tone.original, ...tone.renditions]) await store.delete(contentKey(sha256));
    expect(await refusal(client.fetch(path(tone, '/files/original')))).toBe('500 object-missing');
    await ROUTES[sku](tone, file);
    await waitFor(() => isStored(tone.renditions[0].sha256));
    expect(await client.bytes(path(tone, '/files/original'))).toEqual(file);
  });

  it('makes ready a tone that was rejected for the want of it', async () => {
    const tone = await addTone(client, shortTone(17));
    await store.put(contentKey(tone.original.sha256), JUNK);
    await stack.sql(
      `UPDATE tones SET status = 'rejected', error = '{"code": "object-missing", "message": ""}' WHERE id = $1`,
      [tone.id],
    );
    await client.json('/v1/tones', { body: shortTone(17) });
    expect(await client.settled(path(tone), ['ready'])).toMatchObject({ version: 1, error: null });
  });
});

it('collects nothing that an unfinished job has stored', async () => {
  const { sha256, bytes } = await store.putContent(Buffer.from('unpacked, and not yet committed'));
  const [{ id }] = await stack.sql(
    `WITH job AS (
       INSERT INTO jobs (id, tenant_id, kind, lane, payload, run_at)
       SELECT gen_random_uuid(), id, 'ingest', 'io', '{}', now() + interval '1 hour' FROM tenants LIMIT 1 RETURNING id
     ), held AS (INSERT INTO objects (sha256, bytes, held_by) SELECT $1, $2, ARRAY[id] FROM job)
     SELECT id FROM job`,
    [sha256, bytes],
  );
  await collected(sha256);
  expect(await isStored(sha256)).toBe(true);
  await stack.sql('DELETE FROM jobs WHERE id = $1', [id]);
  await waitFor(async () => !(await isStored(sha256)));
});

it("keeps an import's list of tones after a later one has touched them", async () => {
  const delivery = (price) => zipOf({ 'a.mid': shortTone(18), 'a.csv': `sku,file,price\nlisted,a.mid,${price}\n` });
  const imports = [await importZip(client, delivery(1)), await importZip(client, delivery(2))];
  for (const { id } of imports)
    expect(await allOf(client, `/v1/tones?importId=${id}`)).toMatchObject([{ sku: 'listed' }]);
  const [tone] = await allOf(client, '/v1/tones?sku=listed');
  const { items } = await client.json(path(tone, '/history'));
  expect(items.map(({ by }) => by.importId)).toEqual([imports[1].id, imports[0].id]);
});
