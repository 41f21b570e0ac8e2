import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { Installation, loadSettings, openStore, withSession } from '#platform';
import type { Env } from '../support/processes.js';
import { externalServices, startStack, type Stack } from '../support/stack.js';
import { breachesOfThePromise } from './support/invariants.js';
import { tune } from './support/tunes.js';

const serverData = mkdtempSync(join(tmpdir(), 'carillon-server-'));
let server: Installation;
let external: Env;
let stack: Stack;

beforeAll(async () => {
  [server, stack] = await Promise.all([
    Installation.claim(loadSettings({ CARILLON_DATA: serverData })),
    startStack({ embedded: true }),
  ]);
  // As a managed PostgreSQL gives it: an owner who is no superuser, in another time zone.
  await withSession({ connectionString: server.settings.databaseUrl }, async (session) => {
    await session.query(`CREATE ROLE tenant LOGIN PASSWORD 'tenant-password'`);
    await session.query(`ALTER ROLE tenant SET TimeZone = 'Asia/Tokyo'`);
    await session.query('CREATE DATABASE ringtones OWNER tenant');
    appendFileSync(join(serverData, 'postgres', 'pg_hba.conf'), 'host all tenant 127.0.0.1/32 scram-sha-256\n');
    await session.query('SELECT pg_reload_conf()');
  });
  const { host } = new URL(server.settings.databaseUrl!);
  external = { ...externalServices(), CARILLON_DATABASE_URL: `postgresql://tenant:tenant-password@${host}/ringtones` };
});

afterAll(async () => {
  await stack.stop();
  await server.close();
  rmSync(serverData, { recursive: true });
});

it('moves an embedded installation to PostgreSQL, Redis and S3, with its unfinished work', async () => {
  const upload = async (seed: number) => (await stack.json('/v1/tones', { body: tune(seed) })).id;
  const finished = await stack.settled(`/v1/tones/${await upload(1)}`);
  await stack.bytes((await stack.json(`/v1/tones/${finished.id}/links`, { json: { target: 'original' } })).url);
  const { nextCursor } = await stack.json('/v1/changes');
  expect((await stack.carillon(['move'], external)).stderr).toContain('is in use by another Carillon');

  await stack.process.stop();
  await stack.start({ CARILLON_WORKERS: '0' });
  const waiting = await upload(2);
  await stack.process.stop();

  expect(await stack.carillon(['move'], external)).toMatchObject({ status: 0, stderr: '' });
  for (const folder of ['postgres', 'objects', 'downloads']) rmSync(join(stack.data, folder), { recursive: true });
  await stack.start(external);

  expect(await stack.json(`/v1/tones/${finished.id}`)).toMatchObject({
    title: 'Tune 1',
    createdAt: finished.createdAt,
  });
  expect(await stack.settled(`/v1/tones/${waiting}`)).toMatchObject({ status: 'ready' });
  expect((await stack.json('/v1/reports/downloads')).items).toMatchObject([{ toneId: finished.id, downloads: 1 }]);
  expect((await stack.json(`/v1/changes?cursor=${nextCursor}`)).items[0]).toMatchObject({
    toneId: waiting,
    type: 'created',
  });
  const store = await openStore(loadSettings(stack.env));
  expect(
    await breachesOfThePromise(stack.sql.bind(stack), store, [finished.id, waiting]).finally(() => store.close()),
  ).toEqual([]);
});
