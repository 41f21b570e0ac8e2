import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { ROOT, startCarillon, waitFor, type TestProcess } from '../../support/processes.js';
import { sharedStack } from '../../support/shared-stack.js';
import { Client } from '../../support/stack.js';

const SAMPLE = readFileSync(`${ROOT}samples/ode-to-joy.mid`);
const SHOP = 'https://shop.example';
const stack = sharedStack({ CARILLON_CORS_ORIGINS: SHOP });

it('is alive and ready, in the API and in each worker, to callers without a key', async () => {
  for (const { url } of [stack, ...stack.started('worker')]) {
    expect(await stack.json(`${url}/healthz`, { key: null })).toEqual({ status: 'ok' });
    expect(await stack.json(`${url}/readyz`, { key: null })).toEqual({
      status: 'ready',
      down: [],
      services: { database: 'up', queue: 'up', store: 'up' },
    });
  }
});

it('carries a request id from the request into its job, and logs no key or query', async () => {
  const headers = { 'x-request-id': 'trace-me' };
  const response = await stack.fetch('/v1/convert?to=smaf', { body: SAMPLE, headers });
  expect([response.status, response.headers.get('x-request-id')]).toEqual([200, 'trace-me']);
  await response.arrayBuffer();

  const lineOf = (role: string) => stack.logs().find((line) => line.role === role && line.requestId === 'trace-me');
  await waitFor(() => lineOf('api') && lineOf('worker'), 'both log lines');
  expect(lineOf('api')).toMatchObject({ method: 'POST', path: '/v1/convert', status: 200 });
  expect(stack.process.stdout + stack.process.stderr).not.toContain(stack.key);
});

it('replaces a request id that is not plain', async () => {
  const response = await stack.fetch('/healthz', { headers: { 'x-request-id': '"><b>' } });
  expect(response.headers.get('x-request-id')).toMatch(/^[\da-f-]{36}$/);
});

it('has metrics for requests, queues, jobs and the cache', async () => {
  await stack.bytes('/v1/convert?to=smaf', { body: SAMPLE });
  const requests = /^carillon_http_request_duration_seconds_count\{method="POST",route="\/v1\/convert",status="200"/;
  await waitFor(async () => (await stack.metric(requests)) === 2, 'both requests to be counted');
  expect(await stack.metric(/^carillon_job_duration_seconds_count/)).toBeGreaterThan(0);
  expect(await stack.metric(/^carillon_cache.*hit/)).toBe(1);
  for (const { url } of [stack, ...stack.started('worker')]) {
    const page = (await stack.bytes(`${url}/metrics`)).toString();
    expect(page).toMatch(/^carillon_queue_depth\{queue="interactive",state="waiting"\} 0$/m);
    expect(page).toMatch(/^carillon_queue_age_seconds\{queue="interactive"\} 0$/m);
  }
});

it.each(['/', '/v1/tones', '/no/such/page'])('sends security headers with %s', async (path) => {
  const { headers } = await stack.fetch(path, { key: null });
  expect(headers.get('x-content-type-options')).toBe('nosniff');
  expect(headers.get('content-security-policy')).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
  expect(headers.get('content-security-policy')).not.toMatch(/'unsafe-/);
});

it('answers cross-origin calls from the configured origin only', async () => {
  const preflight = (origin: string) =>
    stack.fetch('/v1/tones', {
      key: null,
      method: 'OPTIONS',
      headers: { origin, 'access-control-request-method': 'PATCH' },
    });
  expect(Object.fromEntries((await preflight(SHOP)).headers)).toMatchObject({
    'access-control-allow-origin': SHOP,
    'access-control-allow-methods': expect.stringContaining('PATCH'),
  });
  expect((await preflight('https://other.example')).headers.has('access-control-allow-origin')).toBe(false);
  expect(
    (await stack.fetch('/v1/tones', { headers: { origin: SHOP } })).headers.get('access-control-allow-origin'),
  ).toBe(SHOP);
});

describe('two more API processes, with tight limits', () => {
  const LIMIT = 20;
  let processes: TestProcess[];
  let apis: Client[];

  beforeAll(async () => {
    const limits = {
      CARILLON_RATE_LIMIT: `${LIMIT}`,
      CARILLON_RATE_WINDOW_SECONDS: '3600',
      CARILLON_UPLOAD_IDLE_SECONDS: '2',
      CARILLON_MAX_FILE_BYTES: '64KiB',
    };
    processes = [1, 2].map(() => startCarillon(['api'], { ...stack.env, ...limits }));
    const started = await Promise.all(processes.map((api) => api.printed(/"url":"(.*?)".*"Started"/)));
    const key = await newKey();
    apis = started.map(([, url]) => new Client(url, key));
  });
  afterAll(() => Promise.all(processes.map((api) => api.stop())));

  async function newKey() {
    return (await stack.json('/v1/keys', { json: { name: 'limited', scopes: ['read', 'write'] } })).secret;
  }

  /** Sends a request's head and then `piece` over and over, until the server hangs up. Resolves to its answer. */
  async function sendUntilCutOff(path: string, header: string, piece: string, everyMs: number) {
    const socket = connect(Number(new URL(apis[0].url).port), '127.0.0.1').on('error', () => undefined);
    let answer = '';
    socket.on('data', (data) => (answer += data));
    await once(socket, 'connect');
    socket.write(`POST ${path} HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer ${apis[0].key}\r\n${header}\r\n\r\n`);
    const sending = setInterval(() => socket.write(piece), everyMs);
    await new Promise((resolve) => socket.on('close', resolve));
    clearInterval(sending);
    return answer;
  }

  it('share one rate limit for each key', async () => {
    const key = await newKey();
    const calls = Array.from({ length: 3 * LIMIT }, (_, index) => apis[index % 2].fetch('/v1/tones', { key }));
    const responses = await Promise.all(calls);
    const refused = responses.filter(({ status }) => status === 429);
    expect([responses.filter(({ ok }) => ok).length, refused.length]).toEqual([LIMIT, 2 * LIMIT]);
    expect(await refused[0].json()).toMatchObject({ code: 'limit-rate' });
    expect(Number(refused[0].headers.get('retry-after'))).toBeGreaterThan(3000);
    expect((await apis[0].fetch('/v1/tones')).status).toBe(200);
  });

  it('cut off uploads that stall, trickle or never end', async () => {
    const [stalled, trickled, archive, endless] = await Promise.all([
      sendUntilCutOff('/v1/tones', 'Content-Length: 5000', '', 1000),
      sendUntilCutOff('/v1/tones', 'Content-Length: 5000', 'M', 300),
      sendUntilCutOff('/v1/imports', 'Content-Length: 5000', '', 1000),
      sendUntilCutOff('/v1/tones', 'Transfer-Encoding: chunked', `8000\r\n${'M'.repeat(0x8000)}\r\n`, 100),
    ]);
    for (const answer of [stalled, trickled, archive])
      expect(answer).toMatch(/^HTTP\/1.1 408 [^]*"limit-upload-speed"/);
    expect(endless).toMatch(/^HTTP\/1.1 413 [^]*"limit-file-size"/);
    expect(await stack.sql('SELECT id FROM tones UNION SELECT id FROM imports')).toEqual([]);
    expect(processes[0].logs().filter(({ level }) => level !== 'info')).toEqual([]);
  });
});
