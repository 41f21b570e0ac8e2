import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { contentKey, loadSettings, openStore, sha256Of } from '../support/store.js';
import { newTenant, refusal, shortTone, zipOf } from '../support/imports.js';
import { type Client, type Stack, startStack, waitFor } from '../support/stack.js';
import { addTone, formOf, melodyFile } from '../support/tones.js';

const QUEUE_LIMIT = 5;
const ASYNC = { prefer: 'respond-async' };

let stack: Stack;
let client: Client;
let tenantId: string;

beforeAll(async () => {
  const env = {
    CARILLON_MAX_QUEUED_JOBS: String(QUEUE_LIMIT),
    CARILLON_RESTORE_SECONDS: '1',
    CARILLON_OBJECT_GRACE_SECONDS: '5',
  };
  stack = await startStack({ env });
  client = await newTenant(stack);
  tenantId = (await client.json('/v1/tenant')).id;
});
afterAll(() => stack?.stop());

function jobLines(kind: string) {
  return stack.logs().filter((line) => line.msg === 'Job' && line.kind === kind);
}

/** Puts a tone back to where it was when it was accepted, with a job in the given state that no queue holds. */
async function strand(toneId: string, state: string, interruptions = 0) {
  await stack.sql(
    `WITH tone AS (UPDATE tones SET status = 'processing' WHERE id = $1 RETURNING id, tenant_id, revision)
     INSERT INTO jobs (id, tenant_id, kind, lane, state, lease_until, interruptions, payload)
     SELECT gen_random_uuid(), tenant_id, 'ingest', 'standard', $2, now(), $3,
       jsonb_build_object('toneId', id, 'revision', revision) FROM tone`,
    [toneId, state, interruptions],
  );
  return client.settled(`/v1/tones/${toneId}`);
}

it('renders once for a hundred equal requests', async () => {
  const { id } = await addTone(client, melodyFile([60, 62, 64]));
  const done = () => stack.metric(/^carillon_jobs_total{kind="derive"/);
  const previews = await Promise.all(
    Array.from({ length: 100 }, () => client.bytes(`/v1/tones/${id}/preview.mp3?start=0.25`)),
  );
  expect(new Set(previews.map(sha256Of)).size).toBe(1);
  await waitFor(done);
  expect(await done()).toBe(1);
  expect(await stack.metric(/^carillon_cache_requests_total.*"miss"/)).toBe(1);
  expect(await stack.metric(/^carillon_cache_requests_total.*"(hit|shared)"/)).toBe(99);
});

it("carries the request's id into its job's log line", async () => {
  await client.json('/v1/tones', { body: shortTone(1), headers: { 'x-request-id': 'trace-me' } });
  const line = await waitFor(() => jobLines('ingest').find(({ requestId }) => requestId === 'trace-me'));
  expect(line).toMatchObject({ role: 'worker', outcome: 'done' });
});

it('remakes on request what an older engine made', async () => {
  const tone = await addTone(client, shortTone(2));
  const { sha256: other } = (await addTone(client, shortTone(3))).original;
  await stack.sql("UPDATE renditions SET engine = 'old', sha256 = $2 WHERE tone_id = $1", [tone.id, other]);
  expect(await client.bytes(tone.renditions[0].url)).toEqual(shortTone(2));
  expect((await client.json(`/v1/tones/${tone.id}`)).renditions).toEqual(tone.renditions);
});

describe('the reconciler', () => {
  it.each(['waiting', 'queued', 'running'])('finishes a job left %s', async (state) => {
    const tone = await addTone(client, shortTone(4));
    expect(await strand(tone.id, state)).toMatchObject({ status: 'ready', renditions: tone.renditions });
  });

  it('gives up on a job whose workers keep vanishing', async () => {
    const { id } = await addTone(client, shortTone(5));
    expect(await strand(id, 'running', 9)).toMatchObject({ status: 'rejected', error: { code: 'job-interrupted' } });
  });
});

it('rejects a tone after three tries at a fault', async () => {
  const { id } = await addTone(client, shortTone(6));
  await stack.sql('UPDATE tones SET sha256 = $2 WHERE id = $1', [id, '0'.repeat(64)]);
  expect(await strand(id, 'waiting')).toMatchObject({ status: 'rejected', error: { code: 'object-missing' } });
  const { jobId } = await waitFor(() => jobLines('ingest').findLast(({ attempts }) => attempts === 3));
  const tries = await waitFor(() => {
    const lines = jobLines('ingest').filter((line) => line.jobId === jobId);
    return lines.length === 3 && lines;
  });
  expect(tries.map(({ outcome }) => outcome).sort()).toEqual(['failed', 'retried', 'retried']);
});

it("refuses uploads while a tenant's queue is full, and serves everything else", async () => {
  const full = await newTenant(stack);
  await stack.sql(
    `INSERT INTO jobs (id, tenant_id, kind, lane, payload, run_at)
     SELECT gen_random_uuid(), $1, 'ingest', 'standard', '{}', now() + interval '1 day' FROM generate_series(1, $2)`,
    [(await full.json('/v1/tenant')).id, QUEUE_LIMIT],
  );
  const body = shortTone(7);
  const refused = await full.fetch('/v1/tones', { body });
  expect([refused.headers.get('retry-after'), await refusal(refused)]).toEqual(['5', '429 limit-queue']);
  expect(await refusal(full.fetch('/v1/render', { body, headers: ASYNC }))).toBe('429 limit-queue');
  expect((await full.json('/v1/inspect', { body })).ok).toBe(true);
  expect((await addTone(client, body)).status).toBe('ready');
});

it("lets another tenant's import, an upload and a request overtake a long import", async () => {
  const archive = (count: number) =>
    zipOf(Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}.mid`, shortTone(100 + index)])));
  const busy = await newTenant(stack);
  const long = `/v1/imports/${(await busy.json('/v1/imports', { body: archive(400) })).id}`;
  const promised = async () => Number((await stack.sql("SELECT count(*) FROM jobs WHERE lane = 'bulk'"))[0].count);
  await waitFor(async () => (await promised()) > 200);

  const short = `/v1/imports/${(await client.json('/v1/imports', { body: archive(2) })).id}`;
  await Promise.all([
    client.settled(short),
    addTone(busy, shortTone(8)),
    busy.bytes('/v1/render', { body: shortTone(9) }),
  ]);
  expect((await busy.json(long)).counts.pending).toBeGreaterThan(50);
  await busy.json(`${long}/cancel`, { method: 'POST' });
});

it('forgets an expired result, and collects what nothing uses and nothing else', async () => {
  const store = await openStore(loadSettings(stack.env));
  const isStored = async (sha256: string) => (await store.stat(contentKey(sha256))) !== undefined;
  const sideFiles = { 'kept.txt': Buffer.from('only a side file') };
  const kept = await addTone(client, shortTone(10), { sideFiles });
  const twin = await addTone(client, shortTone(10));
  const deleted = await addTone(client, shortTone(11), { sideFiles: { 'gone.txt': Buffer.from('goes with it') } });
  const { id } = await client.json('/v1/convert?to=smaf', { body: formOf(shortTone(12)), headers: ASYNC });
  const { result } = await client.settled(`/v1/jobs/${id}`);
  const hashesOf = (tone) => [tone.original, ...tone.sideFiles, ...tone.previews].map(({ sha256 }) => sha256);
  const unreviewed = () =>
    stack.sql('SELECT FROM objects WHERE keep_until IS NOT NULL AND sha256 = ANY($1)', [hashesOf(deleted)]);
  await waitFor(async () => (await unreviewed()).length === 0);
  expect(await isStored(result.sha256)).toBe(true);

  for (const tone of [twin, deleted]) await client.bytes(`/v1/tones/${tone.id}`, { method: 'DELETE' });
  await stack.sql('UPDATE jobs SET expires_at = now() WHERE id = $1 AND tenant_id = $2', [id, tenantId]);
  await stack.sql('UPDATE objects SET keep_until = now() WHERE sha256 = $1', [result.sha256]);
  expect(await refusal(client.fetch(result.url))).toBe('404 not-found');
  for (const sha256 of [...hashesOf(deleted), result.sha256, sha256Of(shortTone(12))]) {
    await waitFor(async () => !(await isStored(sha256)), 'collection');
  }
  for (const sha256 of hashesOf(kept)) expect(await isStored(sha256)).toBe(true);
  expect((await client.bytes('/v1/convert?to=smaf', { body: shortTone(12) })).length).toBe(result.bytes);
  store.close();
});
