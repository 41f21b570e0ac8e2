import { randomUUID } from 'node:crypto';
import { readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { contentKey, loadSettings, type ObjectStore, openStore, sha256Of } from '../../support/store.js';
import { drone, manyEvents } from '../../support/floods.js';
import { whileHeld } from '../../support/held-results.js';
import { newTenant, refusal, shortTone } from '../../support/imports.js';
import { sharedStack } from '../../support/shared-stack.js';
import { Client, waitFor } from '../../support/stack.js';
import { addTone } from '../../support/tones.js';

const ASYNC = { prefer: 'respond-async' };
const POST = { method: 'POST' };
/** Many seconds of work, for a result that fits the quota. */
const LONG_RENDER = '/v1/render?format=mp3&bitrate=32&normalize=false';

const stack = sharedStack({ CARILLON_MAX_RESULT_BYTES: '32MiB', CARILLON_MAX_STREAMS: '3' });
let store: ObjectStore;

beforeAll(async () => {
  store = await openStore(loadSettings(stack.env));
});
afterAll(() => store?.close());

async function tenant(settings: object = { targets: [], previews: [] }) {
  const client = await newTenant(stack, settings);
  const { id } = await client.json('/v1/tenant');
  const jobs = (where = 'true') =>
    stack.sql(`SELECT * FROM jobs WHERE tenant_id = $1 AND kind = 'derive' AND ${where} ORDER BY created_at`, [id]);
  return Object.assign(client, { jobs });
}

const isStored = async (sha256: string) => (await store.stat(contentKey(sha256))) !== undefined;
const hasNoPieces = async () => (await store.list('pieces/')[Symbol.asyncIterator]().next()).done;

describe('long renders', () => {
  it('hold up neither short work nor another tenant, and stop when their client hangs up', async () => {
    const [flood, other] = [await tenant(), await tenant()];
    const hangUp = new AbortController();
    // Enough to fill every place of two workers.
    const call = { signal: hangUp.signal };
    for (let key = 60; key < 72; key++) flood.bytes(LONG_RENDER, { ...call, body: drone(890, key) }).catch(() => {});
    await waitFor(async () => (await flood.jobs()).length === 12 && (await flood.jobs('progress > 0')).length > 0);
    await Promise.all([
      flood.bytes('/v1/convert?to=smf0', { body: shortTone(1) }),
      other.bytes('/v1/render?format=wav', { body: shortTone(2) }),
      other.bytes('/v1/render?format=wav', { body: shortTone(3) }),
    ]);
    expect(await flood.jobs("state = 'done'")).toHaveLength(1);

    const kept = await flood.json(LONG_RENDER, { body: drone(890, 71), headers: ASYNC });
    hangUp.abort();
    await waitFor(async () => (await flood.jobs("error ->> 'code' = 'job-cancelled'")).length === 11);
    expect((await flood.json(`/v1/jobs/${kept.id}`)).error).toBeNull();
    await flood.json(`/v1/jobs/${kept.id}/cancel`, POST);
    await waitFor(hasNoPieces);
  });

  it('are no fault of ours if their client hangs up before the body has been read', async () => {
    const [client, session, hangUp] = [await tenant(), await stack.session(), new AbortController()];
    const id = randomUUID();
    await session.query('BEGIN; LOCK api_keys');
    const asked = client.fetch(LONG_RENDER, {
      body: drone(890),
      signal: hangUp.signal,
      headers: { 'x-request-id': id },
    });
    await waitFor(async () => (await stack.sql('SELECT FROM pg_locks WHERE NOT granted')).length > 0);
    hangUp.abort();
    await expect(asked).rejects.toThrow('aborted');
    await stack.json('/healthz');
    await session.end();
    await client.bytes('/v1/inspect', { body: shortTone(9) });
    expect(stack.logs().filter(({ requestId, level }) => requestId === id && level === 'error')).toEqual([]);
  });

  it('can be cancelled by their tenant, which frees the worker and ends their streams', async () => {
    const client = await tenant();
    const start = () => client.json(LONG_RENDER, { body: drone(890), headers: ASYNC });
    const { id } = await start();
    const open = () => client.fetch(`/v1/jobs/${id}/events`);
    const streams = [await open(), await open(), await open()];
    expect(await refusal(open())).toBe('429 limit-streams');
    await client.settled(`/v1/jobs/${id}`, ['running']);
    expect(await refusal(stack.fetch(`/v1/jobs/${id}/cancel`, POST))).toBe('404 not-found');

    const cancelled = await client.json(`/v1/jobs/${id}/cancel`, POST);
    expect(cancelled).toMatchObject({ status: 'failed', error: { code: 'job-cancelled' } });
    expect(await client.json(`/v1/jobs/${id}/cancel`, POST)).toEqual(cancelled);
    for (const stream of streams) expect(await stream.text()).toMatch(/"job-cancelled".*\n\n$/);
    expect(await waitFor(async () => (await open()).ok)).toBe(true);
    expect(await refusal(client.fetch(`/v1/jobs/${id}/result`))).toBe('409 job-cancelled');
    const line = await waitFor(() => stack.logs().find(({ msg, jobId }) => msg === 'Job' && jobId === id));
    expect(line.outcome).toBe('abandoned');

    const again = await start();
    expect(again.id).not.toBe(id);
    await client.json(`/v1/jobs/${again.id}/cancel`, POST);
  });
});

describe('one-off results', () => {
  it('stay within the quota, by evicting the oldest or by a refusal that names it', async () => {
    const [client, other] = [await tenant(), await tenant()];
    const render = (who: Client, key: number, seconds = 15) =>
      who.fetch('/v1/render?rate=192000', { body: drone(seconds, key) });
    const hashOf = async (who: Client, key: number) =>
      sha256Of(Buffer.from(await (await render(who, key)).arrayBuffer()));
    const setAge = (seconds: number) =>
      stack.sql(`UPDATE jobs SET expires_at = created_at + (3600 - $1) * interval '1 second' WHERE state = 'done'`, [
        seconds,
      ]);
    expect(await refusal(render(client, 60, 60))).toBe('422 limit-result-size');
    const [own, shared] = [await hashOf(client, 61), await hashOf(client, 62), await hashOf(other, 62)];
    const [{ id }] = await client.jobs("state = 'done'");
    await setAge(-600);
    expect(await refusal(render(client, 63))).toBe('429 limit-result-quota');

    await setAge(60);
    const large = await client.bytes('/v1/render?rate=192000', { body: drone(35, 63) });
    expect((await client.jobs("state = 'done'")).map(({ bytes }) => bytes)).toEqual([large.length]);
    expect(await refusal(client.fetch(`/v1/jobs/${id}`))).toBe('404 not-found');
    await waitFor(async () => !(await isStored(own)), 'collection');
    expect(await hashOf(other, 62)).toBe(shared);
    expect(await other.jobs()).toHaveLength(1);
  });

  it('count an upload that is too large to hold, and let uploads go soon after their jobs', async () => {
    const client = await tenant();
    const result = await client.bytes('/v1/render?rate=192000', { body: drone(3) });
    const padded = (mebibytes: number) => Buffer.concat([result], mebibytes * 2 ** 20);
    const [taken, tooLarge] = [padded(17), padded(33)];
    const secondsLeft = async (content: Buffer) => {
      const query = 'SELECT extract(epoch FROM keep_until - now()) AS left FROM objects WHERE sha256 = $1';
      return Number((await stack.sql(query, [sha256Of(content)]))[0]?.left ?? 0);
    };
    expect(await refusal(client.fetch('/v1/inspect', { body: tooLarge }))).toBe('422 limit-result-size');
    await client.json('/v1/inspect', { body: result });
    expect(await secondsLeft(result)).toBeGreaterThan(3000);

    const { id } = await client.json('/v1/inspect', { body: taken, headers: ASYNC });
    expect(await client.jobs(`id = '${id}' AND effort = 'heavy'`)).toHaveLength(1);
    for (const upload of [taken, tooLarge]) expect(await secondsLeft(upload)).toBeLessThan(11);
    expect((await client.settled(`/v1/jobs/${id}`)).status).toBe('done');

    const setState = (state: string) =>
      stack.sql("UPDATE jobs SET state = $2, run_at = now() + interval '1 hour' WHERE id = $1", [id, state]);
    await setState('waiting');
    await stack.sql("UPDATE objects SET keep_until = now() - interval '1 second' WHERE sha256 = ANY($1)", [
      [taken, tooLarge].map(sha256Of),
    ]);
    await waitFor(async () => !(await isStored(sha256Of(tooLarge))) && (await secondsLeft(taken)) > 0, 'collection');
    expect(await secondsLeft(taken)).toBeLessThan(11);
    await setState('done');
  });

  it('are written in pieces that join up', async () => {
    const client = await tenant();
    const report = await client.json('/v1/inspect?events=true&notes=true', { body: manyEvents(16_384) });
    expect([report.events.length, report.notes.length, report.noteCount]).toEqual([16_386, 8192, 8192]);
  });
});

describe('a preview that is being made', () => {
  it('flows to every request for it, by key or by link, with the bytes that are stored', async () => {
    const client = await tenant();
    const { id, previews } = await addTone(client, drone(9), {
      name: '桜.mid',
      metadata: { title: 'さくら', sku: 'S-1' },
    });
    expect(previews).toEqual([]);
    const path = `/v1/tones/${id}/preview.mp3`;
    const [whole, part] = await whileHeld(stack, async (release) => {
      const { url } = await client.json(`/v1/tones/${id}/links`, { json: { target: 'preview.mp3' } });
      const part = client.fetch(path, { headers: { range: 'bytes=0-1' } });
      const answers = [await client.fetch(path), await fetch(url, { headers: { range: 'bytes=0-' } })];
      for (const { status, headers } of answers) {
        expect([status, headers.get('content-type'), headers.get('content-length')]).toEqual([200, 'audio/mpeg', null]);
        expect(headers.get('content-disposition')).toContain('filename=S-1.mp3;');
      }
      await release();
      return [await Promise.all(answers.map(async (answer) => Buffer.from(await answer.arrayBuffer()))), await part];
    });
    const [stored] = (await client.json(`/v1/tones/${id}`)).previews;
    expect(whole.map(sha256Of)).toEqual([stored.sha256, stored.sha256]);
    expect(part.headers.get('content-range')).toBe(`bytes 0-1/${stored.bytes}`);
    expect((await client.fetch(path)).headers.get('etag')).toBe(`"${stored.sha256}"`);
    expect(await refusal(client.fetch(`${path}?start=20`))).toBe('422 start-past-end');
    await waitFor(hasNoPieces);
  });

  it('is broken off if its job fails, and is not kept', async () => {
    const client = await tenant();
    const { id } = await addTone(client, drone(9));
    const path = `/v1/tones/${id}/preview.opus`;
    await whileHeld(stack, async () => {
      const answer = await client.fetch(path);
      const [, job] = /<(.*?)>; rel="describedby"/.exec(answer.headers.get('link')!)!;
      await client.json(`${job}/cancel`, POST);
      await expect(answer.arrayBuffer()).rejects.toThrow('terminated');
    });
    expect((await client.json(`/v1/tones/${id}`)).previews).toEqual([]);
    const made = sha256Of(await client.bytes(path));
    expect((await client.json(`/v1/tones/${id}`)).previews).toMatchObject([{ sha256: made }]);
  });
});

it('makes the previews that a tenant chooses at ingest', async () => {
  const client = await tenant({ targets: [] });
  const formats = async (seed: number) => (await addTone(client, shortTone(seed))).previews.map(({ format }) => format);
  expect(await formats(1)).toEqual(['mp3']);
  await client.json('/v1/tenant', { method: 'PATCH', json: { previews: ['opus', 'wav', 'opus'] } });
  expect((await formats(2)).sort()).toEqual(['opus', 'wav']);
});

it('refuses a preview to a key from the moment that it is revoked', async () => {
  const client = await tenant({ targets: [] });
  const path = `/v1/tones/${(await addTone(client, shortTone(1))).id}/preview.mp3`;
  const { id, secret } = await client.json('/v1/keys', { json: { name: 'player', scopes: ['read'] } });
  const player = new Client(stack.url, secret);
  await player.bytes(path);
  await client.bytes(`/v1/keys/${id}`, { method: 'DELETE' });
  expect(await refusal(player.fetch(path))).toBe('401 unauthorized');
});

it('ends a job whose result the store will not take, and makes it afresh once it does', async () => {
  const client = await tenant();
  const start = () => client.json('/v1/convert?to=smf0', { body: shortTone(4), headers: ASYNC });
  const { id } = await start();
  await client.settled(`/v1/jobs/${id}`);
  const scratch = join(stack.data, readdirSync(stack.data).includes('incoming') ? 'incoming' : 'objects/.incoming');
  renameSync(scratch, `${scratch}-away`);
  writeFileSync(scratch, '');
  await stack.sql("UPDATE jobs SET state = 'waiting', failures = 2 WHERE id = $1", [id]);
  const [{ error }] = await waitFor(async () => {
    const failed = await client.jobs("state = 'failed'");
    return failed.length > 0 && failed;
  });
  expect(error.code).toBe('job-result-not-stored');
  rmSync(scratch);
  renameSync(`${scratch}-away`, scratch);
  const again = await waitFor(() => start().catch(() => false));
  expect((await client.settled(`/v1/jobs/${again.id}`)).status).toBe('done');
});
