import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { afterEach, expect, it } from '@jest/globals';
import { Worker } from 'bullmq';
import { Registry } from 'prom-client';
import { causeOf, createLogger, loadSettings, Queues } from '#platform';
import { waitFor, type Env } from '../support/processes.js';
import { startStack } from '../support/stack.js';
import { addTone, melodyFile } from '../support/tones.js';
import { makeCertificate } from './support/certificate.js';
import { RedisServer } from './support/redis.js';
import { Relay } from './support/relay.js';

const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function kept(starting: Promise<RedisServer>) {
  const server = await starting;
  cleanUps.push(() => server.stop());
  return server;
}

/** A producer and a consumer, as in an API and a worker. */
function openQueues(env: Env) {
  const settings = loadSettings({ ...env, CARILLON_LOG_LEVEL: 'silent' });
  const queues = new Queues(settings, createLogger(settings, 'test'), new Registry());
  const [done, errors] = [new Set<string>(), []];
  const options = { ...queues.options, ...queues.workerOptions };
  const worker = new Worker('work', async ({ name }) => void done.add(name), options).on('error', (e) =>
    errors.push(e),
  );
  cleanUps.push(() => worker.close(true).then(() => queues.close()));
  const trouble = () => queues.check().then(() => undefined, causeOf);
  const carries = async (name: string) => {
    await waitFor(async () => !(await trouble()), 'the queue to be up');
    await queues.queue('work').add(name, {});
    await waitFor(() => done.has(name), `the job ${name}`);
  };
  return { carries, trouble, errors };
}

async function formCluster(owner: RedisServer, ...others: RedisServer[]) {
  await owner.call('cluster', 'addslotsrange', 0, 16383);
  for (const other of others) await other.call('cluster', 'meet', '127.0.0.1', owner.port, owner.clusterPort);
  for (const node of [owner, ...others])
    await waitFor(async () => /cluster_state:ok/.test(await node.call('cluster', 'info')), 'the cluster');
}

it('is down on a master turned replica, without spinning, and follows its address to the new one', async () => {
  const [first, second] = await Promise.all([1, 2].map(() => kept(new RedisServer().start())));
  const address = await new Relay(first.port).open();
  cleanUps.push(() => address.cut());
  const { carries, trouble, errors } = openQueues({ CARILLON_REDIS_URL: first.url.replace(/\d+$/, `${address.port}`) });
  await carries('before');

  await first.call('replicaof', '127.0.0.1', second.port);
  const since = Date.now();
  expect(await trouble()).toContain('READONLY');
  await waitFor(() => errors.length >= 2, 'the consumer to notice');
  expect(errors.length).toBeLessThan(5 + (Date.now() - since) / 100);

  address.upstreamPort = second.port;
  await carries('after');
});

it('names a wrong password, and a server out of memory', async () => {
  const server = await kept(new RedisServer().start(['maxmemory 1']));
  const troubleAt = async (url: string) => {
    const settings = loadSettings({ CARILLON_REDIS_URL: url });
    const queues = new Queues(settings, createLogger(settings, 'test'), new Registry());
    cleanUps.push(() => queues.close());
    return queues.check().catch(causeOf);
  };
  expect(await troubleAt(server.url.replace(server.password, 'wrong'))).toContain('WRONGPASS');
  expect(await troubleAt(server.url)).toContain('OOM');
});

it('follows Sentinel to the new master', async () => {
  const master = await kept(new RedisServer().start());
  const replica = await kept(new RedisServer().start([`replicaof 127.0.0.1 ${master.port}`]));
  await replica.process.printed(/sync: Finished with success/);
  const watch = [`monitor Tones 127.0.0.1 ${master.port} 1`, `auth-pass Tones ${master.password}`];
  const lines = [...watch, 'down-after-milliseconds Tones 1000', 'failover-timeout Tones 3000'];
  const sentinel = await kept(
    new RedisServer().start(
      lines.map((line) => `sentinel ${line}`),
      { sentinel: true },
    ),
  );
  const { carries } = openQueues({
    CARILLON_REDIS_URL: `redis://:${master.password}@Tones`,
    CARILLON_REDIS_SENTINELS: `127.0.0.1:${sentinel.port}`,
    CARILLON_REDIS_SENTINEL_PASSWORD: sentinel.password,
  });
  await carries('before');
  await sentinel.process.printed(/\+slave/);

  await master.stop();
  await carries('after');
  expect(await replica.call('role')).toContain('master');
});

it('finds its node in a cluster', async () => {
  const [owner, entry] = await Promise.all([1, 2].map(() => kept(new RedisServer().startInCluster())));
  await formCluster(owner, entry);
  await openQueues({ CARILLON_REDIS_URL: entry.url }).carries('moved');
  expect(await owner.call('keys', 'carillon:*')).not.toEqual([]);
});

it('serves on a cluster behind a TLS gateway that needs SNI, and is not ready on a replica', async () => {
  const node = await kept(new RedisServer().startInCluster());
  const master = await kept(new RedisServer().start());
  const replica = await kept(new RedisServer().start([`replicaof 127.0.0.1 ${master.port}`]));
  const folder = mkdtempSync(join(tmpdir(), 'carillon-tls-'));
  const { cert, key } = makeCertificate(folder);
  let upstream = node;
  const gateway = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, (client) => {
    if (client.servername !== 'localhost') return void client.destroy();
    const server = connect(upstream.port, '127.0.0.1').on('error', () => client.destroy());
    client.on('error', () => server.destroy());
    client.pipe(server).pipe(client);
  });
  await once(gateway.listen(0, '127.0.0.1'), 'listening');
  cleanUps.push(
    () => gateway.close(),
    () => rmSync(folder, { recursive: true }),
  );

  const url = `rediss://:${node.password}@localhost:${gateway.address().port}?family=4`;
  const starting = startStack({ embedded: true, env: { CARILLON_REDIS_URL: url, NODE_EXTRA_CA_CERTS: cert } });
  const [stack] = await Promise.all([starting, formCluster(node)]);
  cleanUps.push(() => stack.stop());
  await waitFor(async () => (await stack.fetch('/readyz')).ok, 'the API to be ready');
  expect(await addTone(stack, melodyFile([60]))).toMatchObject({ status: 'ready' });

  upstream = replica;
  await node.stop();
  const isBlamed = (path: string) => async () =>
    (await stack.fetch(path)).status === 503 &&
    stack.logs().some((line) => line.path === path && line.level === 'warn' && /READONLY/.test(line.cause));
  for (const path of ['/readyz', '/v1/tones']) await waitFor(isBlamed(path), `the cause of a 503 on ${path}`);

  await replica.call('replicaof', 'no', 'one');
  await waitFor(async () => (await stack.fetch('/readyz')).ok, 'the API to be ready again');
  expect(await addTone(stack, melodyFile([62]))).toMatchObject({ status: 'ready' });
});
