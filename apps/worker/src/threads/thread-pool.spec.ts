import { afterEach, describe, expect, it, jest } from '@jest/globals';
import { Admission } from './admission.js';
import { MemoryWatch } from './memory-watch.js';
import { ThreadPool } from './thread-pool.js';

const TASKS = new URL('testing/tasks.mjs', import.meta.url);

describe('ThreadPool', () => {
  let pool: ThreadPool;

  function start(settings = {}) {
    pool = new ThreadPool({ workerThreads: 1, jobTimeoutSeconds: 100, jobMemoryBytes: 200 * 2 ** 20, ...settings });
  }

  function run(name: string, owner = {}, input = undefined) {
    return pool.run({ module: TASKS, name, input }, { lane: 'bulk', signal: new AbortController().signal, ...owner });
  }

  afterEach(() => pool.onApplicationShutdown());

  it('says why a task failed, and goes on with the next', async () => {
    start();
    await expect(run('refuse')).rejects.toMatchObject({ code: 'limit-events', extras: { offset: 7 } });
    await expect(run('crash')).rejects.toMatchObject({ code: 'job-failed', message: expect.stringContaining('a bug') });
    await expect(run('exit')).rejects.toMatchObject({ code: 'job-failed' });
    await expect(run('fillHeap')).rejects.toMatchObject({ code: 'job-out-of-memory' });
    await expect(run('fillBuffers')).rejects.toMatchObject({ code: 'job-out-of-memory' });
    expect(await run('whichThread')).toBeGreaterThan(0);
  });

  it('kills a task that hangs', async () => {
    start({ jobTimeoutSeconds: 0.5 });
    await expect(run('hang')).rejects.toMatchObject({ code: 'job-timeout' });
  });

  it('reports the progress of a busy task, and kills it alone when its job is stopped', async () => {
    start();
    const flag = new Int32Array(new SharedArrayBuffer(4));
    const stop = new AbortController();
    const bystander = run('hold', {}, flag);
    const progress = (fraction: number) => fraction === 0.5 && stop.abort('stopped');
    await expect(run('hang', { lane: 'interactive', signal: stop.signal, progress })).rejects.toBe('stopped');
    Atomics.store(flag, 0, 1);
    Atomics.notify(flag, 0);
    await expect(bystander).resolves.toBeUndefined();
  });
});

it('admits an urgent task beside full threads, and no background task in its stead', async () => {
  const admission = new Admission(2);
  const running = new Map<string, () => void>();
  const settle = () => new Promise(setImmediate).then(() => [...running.keys()]);
  const leave = (name: string) => {
    running.get(name)!();
    running.delete(name);
    return settle();
  };
  for (const name of ['a', 'b', 'c', 'URGENT', 'NEXT']) {
    void admission.enter(name.length > 1).then((done) => running.set(name, done));
  }
  expect(await settle()).toEqual(['a', 'b', 'URGENT']);
  expect(await leave('a')).toEqual(['b', 'URGENT', 'NEXT']);
  expect(await leave('b')).toEqual(['URGENT', 'NEXT']);
  expect(await leave('URGENT')).toEqual(['NEXT', 'c']);
});

it('blames growth in memory on the youngest task that has seen all of it', () => {
  jest.useFakeTimers();
  let resident = 1000;
  const stopped: string[] = [];
  const memory = new MemoryWatch(100, () => resident);
  const start = (name: string, growth: number) => {
    memory.watch(() => stopped.push(name));
    resident += growth;
    jest.advanceTimersByTime(100);
  };
  start('older', 0);
  start('greedy', 60);
  start('younger', 60);
  jest.advanceTimersByTime(1000);
  jest.useRealTimers();
  expect(stopped).toEqual(['greedy']);
});
