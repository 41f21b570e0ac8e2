import { chownSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { causeOf, connectionOf, Installation, loadSettings, migrate, Platform, withSession } from '#platform';
import { freePort, runCarillon, startCarillon, waitFor, type Env, type TestProcess } from '../support/processes.js';
import { Client } from '../support/stack.js';
import { addTone, melodyFile } from '../support/tones.js';
import { makeCertificate } from './support/certificate.js';
import { startPgBouncer } from './support/proxies.js';
import { Relay } from './support/relay.js';

const data = mkdtempSync(join(tmpdir(), 'carillon-postgres-'));
const KEY = 'postgres-test-admin-key';
let installation: Installation, bouncer: TestProcess, bouncerPort: number, certificate: string;

function urlOf(query: Record<string, string> = {}, port?: number) {
  const url = new URL(installation.settings.databaseUrl!);
  url.search = String(new URLSearchParams(query));
  if (port) url.port = String(port);
  return url.href;
}

const envOf = (url: string, more: Env = {}) => ({ CARILLON_DATA: data, CARILLON_DATABASE_URL: url, ...more });
const sql = async (text: string, url = urlOf()) =>
  (await withSession(connectionOf(loadSettings(envOf(url))), (session) => session.query(text))).rows;

async function withPlatform(url: string, work: (platform: Platform) => Promise<unknown>) {
  const platform = await Platform.open(loadSettings(envOf(url, { CARILLON_LOG_LEVEL: 'silent' })), 'test');
  await work(platform).finally(() => platform.close());
}

// A server in Tokyo, which writes dates day first, and has a certificate that nobody has signed.
beforeAll(async () => {
  installation = await Installation.claim(loadSettings({ CARILLON_DATA: data }));
  const { cert, key } = makeCertificate(join(data, 'postgres'));
  const { uid, gid } = statSync(join(data, 'postgres'));
  for (const file of [(certificate = cert), key]) chownSync(file, uid, gid);
  for (const setting of [`timezone = 'Asia/Tokyo'`, `datestyle = 'SQL, DMY'`, 'ssl = on'])
    await sql(`ALTER SYSTEM SET ${setting}`);
  await sql('SELECT pg_reload_conf()');
  await waitFor(async () => (await sql('SHOW ssl'))[0].ssl === 'on', 'the new settings');
  await migrate(installation.settings);
  bouncer = await startPgBouncer((bouncerPort = await freePort()), new URL(urlOf()));
});

afterAll(async () => {
  await bouncer?.stop();
  await installation?.close();
  rmSync(data, { recursive: true });
});

describe('a URL', () => {
  it('keeps its options, and we keep ours', () =>
    withPlatform(urlOf({ options: '-c work_mem=7MB -c TimeZone=America/Lima' }), async ({ db, queues }) => {
      const moment = new Date('2020-03-04T05:06:07Z');
      expect(
        await db.$queryRaw`SELECT current_setting('work_mem') AS memory, to_timestamp(${moment.getTime() / 1000}) AS read,
          extract(epoch FROM ${moment}::timestamptz)::float8 * 1000 AS written`,
      ).toEqual([{ memory: '7MB', read: moment, written: moment.getTime() }]);
      await queues.queue('options').add('job', {});
      expect(await queues.queue('options').getWaitingCount()).toBe(1);
    }));

  const isEncrypted = (query) =>
    sql('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()', urlOf(query)).then(([{ ssl }]) => ssl, causeOf);

  it('means by sslmode what psql does', async () => {
    expect(await isEncrypted({ sslmode: 'disable' })).toBe(false);
    expect(await isEncrypted({ sslmode: 'require' })).toBe(true);
    expect(await isEncrypted({ sslmode: 'verify-ca', sslrootcert: certificate })).toBe(true);
    expect(await isEncrypted({ sslmode: 'verify-full' })).toMatch(/self.signed/);
    expect(await isEncrypted({ sslmode: 'verify-full', sslrootcert: certificate })).toMatch(/ALTNAME/);
    expect(await isEncrypted({ sslmode: 'require', sslrootcert: makeCertificate(data).cert })).toMatch(/self.signed/);
  });
});

it('is not ready on a server that takes no writes', () =>
  withPlatform(urlOf({ options: '-c default_transaction_read_only=on' }), async ({ health }) => {
    expect((await health.check()).down).toEqual(['database', 'queue']);
    expect(causeOf(health.outage())).toContain('read-only');
  }));

it('asks for a direct URL behind PgBouncer', async () => {
  const { status, stderr } = await runCarillon(['migrate'], envOf(urlOf({}, bouncerPort)));
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/^carillon: .*_DIRECT_URL.*\n$/) });
});

describe('an API and a worker behind PgBouncer, whose every other direct connection fails at first', () => {
  const relays: Relay[] = [];
  const api = new Client('', KEY);
  let apiProcess: TestProcess, worker: TestProcess, env: Env;

  async function start(role: string) {
    const relay = await new Relay(Number(new URL(urlOf()).port)).open();
    let connections = 0;
    relay.refuses = () => connections++ % 2 === 0;
    relays.push(relay);
    return startCarillon([role], { ...env, CARILLON_DATABASE_DIRECT_URL: urlOf({}, relay.port) });
  }

  beforeAll(async () => {
    const port = String(await freePort());
    api.url = `http://127.0.0.1:${port}`;
    const more = { CARILLON_ADMIN_KEY: KEY, CARILLON_PORT: port, CARILLON_SERVICE_TIMEOUT_SECONDS: '30' };
    // At this limit every request is counted in the database.
    const counting = { CARILLON_RATE_LIMIT: '200', CARILLON_RATE_WINDOW_SECONDS: '1' };
    env = envOf(urlOf({}, bouncerPort), { ...more, ...counting, CARILLON_WORKER_THREADS: '1' });
    worker = await start('worker');
  });

  afterAll(async () => {
    await Promise.all([apiProcess?.stop('SIGKILL'), worker?.stop('SIGKILL')]);
    for (const relay of relays) relay.cut();
  });

  it('does not listen before its first key exists', async () => {
    await withSession({ connectionString: urlOf() }, async (session) => {
      await session.query('BEGIN; LOCK api_keys');
      apiProcess = await start('api');
      const waiting = `SELECT FROM pg_locks WHERE relation = 'api_keys'::regclass AND NOT granted`;
      await waitFor(async () => (await sql(waiting)).length, 'the API to want its key');
      await expect(api.fetch('/readyz')).rejects.toThrow('fetch failed');
    });
    await apiProcess.printed(/"msg":"Started"/);
    await waitFor(async () => (await api.fetch('/readyz')).ok, 'the API to be ready');
    expect((await api.json('/v1/keys')).items).toHaveLength(1);
  });

  it('does its work, and tells the time', async () => {
    const convert = () => api.fetch('/v1/convert?to=smf1', { body: melodyFile([60]) });
    await waitFor(async () => (await convert()).ok, 'a conversion');
    for (const relay of relays) relay.refuses = () => false;
    await waitFor(async () => (await api.fetch('/readyz')).ok, 'the API to be ready');
    const { id, status, createdAt } = await addTone(api, melodyFile([62]));
    expect(status).toBe('ready');
    const [{ age }] = await sql(`SELECT extract(epoch FROM now() - created_at) AS age FROM tones WHERE id = '${id}'`);
    for (const seconds of [age, (Date.now() - Date.parse(createdAt)) / 1000])
      expect(Math.abs(seconds)).toBeLessThan(600);
  });

  it('holds three direct connections each, however busy', async () => {
    const keys = Array.from({ length: 24 }, (_, at) => 40 + at);
    await Promise.all(keys.map((key) => api.bytes('/v1/convert?to=smf1', { body: melodyFile([key]) })));
    expect(Math.max(...relays.map((relay) => relay.connections))).toBe(3);
  });

  it('is looked after through the direct URL', async () => {
    const direct = { ...env, CARILLON_DATABASE_DIRECT_URL: urlOf() };
    const commands = [['migrate'], ['doctor'], ['backup', join(data, 'backup')]];
    for (const args of commands) expect(await runCarillon(args, direct)).toMatchObject({ status: 0, stderr: '' });
  });

  it('stops on SIGTERM', async () => {
    expect(await Promise.all([apiProcess.stop(), worker.stop()])).toEqual([0, 0]);
    expect(worker.logs().at(-1)).toMatchObject({ msg: 'Stopped' });
  });
});
