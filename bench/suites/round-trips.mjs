// Round trips to the database and to its queue for each tone, counted at the driver. BEGIN and COMMIT count.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { startApi } from '#api';
import { loadSettings, Platform } from '#platform';
import { startWorker } from '#worker';
import { melodyFile, startStack, zipOf } from '../support/service.mjs';

const TONES = 200;
const IDLE_MS = 5000;
const LOOK = "SELECT count(*)::int AS ready FROM tones WHERE status = 'ready'";

const counts = { database: 0, queue: 0 };

function countQueries() {
  const { query } = pg.Client.prototype;
  pg.Client.prototype.query = function (...args) {
    // Only the queue's connections give up synchronous commits.
    const isQueue = this.connectionParameters.options?.includes('synchronous_commit');
    if (args[0] !== LOOK) counts[isQueue ? 'queue' : 'database']++;
    return query.apply(this, args);
  };
  return () => void (pg.Client.prototype.query = query);
}

async function counted(work) {
  const before = { ...counts, ms: performance.now() };
  await work();
  return {
    database: counts.database - before.database,
    queue: counts.queue - before.queue,
    ms: performance.now() - before.ms,
  };
}

function tune(seed) {
  return melodyFile(
    Array.from({ length: 12 }, (_, index) => 60 + (((seed + 3) * (index + 1) ** 2) % 23)),
    { noteMs: 20 },
  );
}

export default async function* roundTrips() {
  // The stack gives the database; the API and the worker that are counted run in this process.
  const stack = await startStack({ embedded: true, env: { CARILLON_WORKERS: '0', CARILLON_LOG_LEVEL: 'error' } });
  const settings = loadSettings({ ...stack.env, CARILLON_DATABASE_URL: stack.postgres.url });
  const stopCounting = countQueries();
  const opened = [];
  const start = async (role, startPart) => {
    opened.unshift(await Platform.open(settings, role));
    opened.unshift(await startPart(opened[0]));
    return opened[0];
  };
  try {
    stack.url = (await start('api', startApi)).url;
    await start('worker', startWorker);
    const tunes = Array.from({ length: TONES }, (_, seed) => tune(seed));
    const ways = {
      'A tone uploaded alone': async () => {
        for (const body of tunes) await stack.json('/v1/tones', { body });
      },
      'A tone in an import': () =>
        stack.json('/v1/imports', {
          body: zipOf(Object.fromEntries(tunes.map((file, index) => [`${index}.mid`, file]))),
        }),
    };
    await sleep(1000);
    const idle = await counted(() => sleep(IDLE_MS));
    for (const [done, [work, send]] of Object.entries(ways).entries()) {
      const spent = await counted(async () => {
        await send();
        await stack.waitFor(async () => (await stack.sql(LOOK))[0].ready === (done + 1) * TONES, 'the tones', 600_000);
      });
      const each = (kind) => ((spent[kind] - (idle[kind] * spent.ms) / idle.ms) / TONES).toFixed(1);
      yield { work: `${work}, round trips until ready`, ours: `${each('database')} database, ${each('queue')} queue` };
    }
  } finally {
    stopCounting();
    for (const part of opened) await part.close();
    await stack.stop();
  }
}
