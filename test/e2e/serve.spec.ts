import { execSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from '@jest/globals';
import { isAlive, ROOT, runCarillon, startCarillon, waitFor, type TestProcess } from '../support/processes.js';
import { Client, postgresOf } from '../support/stack.js';

// Closed to others, as root's home folder is: when root runs this, PostgreSQL's account cannot walk to its data.
const home = mkdtempSync(join(tmpdir(), 'carillon-home-'));
chmodSync(home, 0o700);
const data = join(home, '.carillon');

let serve: TestProcess;
let api: Client;
let toneId: string;

async function start() {
  // In a process group of its own, as a shell would put it.
  serve = startCarillon(['serve', '--port', '0'], { CARILLON_WORKER_THREADS: '1' }, { cwd: home, detached: true });
  const [, url, key] = await serve.printed(/running at (\S+)\s+Key +(\S+)[^]*curl .*\n/);
  api = new Client(url, key);
}

function pidsOf(role: string): number[] {
  return serve.logs().flatMap((line) => (line.role === role && line.msg === 'Started' ? [line.pid] : []));
}

const allPids = () => [...pidsOf('api'), ...pidsOf('worker'), postgresOf(data).pid];
const isReady = () => api.json('/readyz').catch(() => undefined);

afterAll(async () => {
  await serve.stop();
  rmSync(home, { recursive: true, maxRetries: 10 });
});

/** Runs a curl line. A machine with only Node sends the request that the line spells out. */
async function answerTo(line: string) {
  if (!spawnSync('curl', ['--version']).error)
    return JSON.parse(execSync(line, { cwd: home, stdio: 'pipe' }).toString());
  const [, authorization, file, url] = /^curl -H "Authorization: (.+?)" -F ["']?file=@(.+?)["']? (\S+)$/.exec(line)!;
  const body = new FormData();
  body.set('file', new Blob([readFileSync(file)]), 'ode-to-joy.mid');
  return (await fetch(url, { method: 'POST', headers: { authorization }, body })).json();
}

it('starts from nothing, and prints a key, a console link and a curl line that work', async () => {
  await start();
  expect(api.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(serve.stdout).toContain(`${api.url}/#key=${api.key}`);
  expect(new Set([serve.child.pid, ...allPids()]).size).toBe(4);

  const [curl] = /curl .*/.exec(serve.stdout)!;
  expect(curl).toContain(join(ROOT, 'samples', 'ode-to-joy.mid'));
  toneId = (await answerTo(curl)).id;
  expect(await api.settled(`/v1/tones/${toneId}`)).toMatchObject({ status: 'ready' });
});

it('refuses a data folder in use in one line', async () => {
  expect(await runCarillon(['serve', '--port', '0', '--data', data])).toEqual({
    status: 1,
    stdout: '',
    stderr: `carillon: The data folder ${data} is in use by another Carillon (process ${serve.child.pid})\n`,
  });
});

it('refuses a taken port in one line', async () => {
  const other = createServer().listen(0, '127.0.0.1');
  await once(other, 'listening');
  const { port } = other.address() as AddressInfo;
  expect(
    await runCarillon(['serve', '--port', `${port}`, '--data', join(home, 'other')]).finally(() => other.close()),
  ).toEqual({
    status: 1,
    stdout: '',
    stderr: `carillon: Port ${port} on 127.0.0.1 is already in use. Choose another with --port\n`,
  });
});

it('refuses a bad setting as wrong usage', async () => {
  expect(await runCarillon(['serve', '--data', data], { CARILLON_MAX_EVENTS: 'many' })).toMatchObject({
    status: 2,
    stderr: 'carillon: CARILLON_MAX_EVENTS must be a whole number of 1 or more\n',
  });
});

it('makes, lists and revokes keys while it runs', async () => {
  const keys = (...args: string[]) => runCarillon(['keys', ...args, '--json', '--data', data]);
  const { id, secret } = JSON.parse((await keys('create', '--name', 'shop', '--scopes', 'read')).stdout);
  expect((await api.fetch('/v1/tones', { key: secret })).status).toBe(200);
  await keys('revoke', id);
  await waitFor(async () => (await api.fetch('/v1/tones', { key: secret })).status === 401, 'the key to be refused');
  const { stdout } = await keys('list');
  expect(stdout).not.toContain(secret);
  expect(JSON.parse(stdout.split('\n').find((line) => line.includes(id))!)).toMatchObject({
    name: 'shop',
    revokedAt: expect.any(String),
  });
});

it('starts the API, the worker and PostgreSQL again when they are killed', async () => {
  const killed = allPids();
  for (const pid of killed) process.kill(pid, 'SIGKILL');
  await waitFor(() => pidsOf('api').length === 2 && pidsOf('worker').length === 2 && isReady(), 'the restarts');
  expect(await api.json(`/v1/tones/${toneId}`)).toMatchObject({ status: 'ready' });
  expect((await api.bytes(`/v1/tones/${toneId}/files/smf0`)).subarray(0, 4).toString()).toBe('MThd');
});

it('leaves nothing running after a SIGKILL, and starts again with the same key and data', async () => {
  const { key } = api;
  const pids = allPids();
  await serve.stop('SIGKILL');
  await start();
  expect(pids.filter(isAlive)).toEqual([]);
  expect(api.key).toBe(key);
  expect(await api.json(`/v1/tones/${toneId}`)).toMatchObject({ status: 'ready' });
});

it('stops everything on Ctrl-C, without complaint', async () => {
  const pids = allPids();
  process.kill(-serve.child.pid!, 'SIGINT');
  expect(await serve.ended).toBe(0);
  expect(pids.filter(isAlive)).toEqual([]);
  expect(serve.stderr).toBe('');
  expect(serve.logs().filter(({ level }) => level !== 'info')).toEqual([]);
});
