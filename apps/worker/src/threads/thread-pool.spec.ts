import { spawnSync } from 'node:child_process';
import { afterEach, describe, expect, it, jest } from '@jest/globals';
import { Admission } from './admission.js';
import { MemoryWatch } from './memory-watch.js';
import { ThreadPool } from './thread-pool.js';

const TASKS = new URL('testing/tasks.mjs', import.meta.url);

function raise(flag: Int32Array) {
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
}

describe('ThreadPool', () => {
  let pool: ThreadPool;

  function start(settings = {}) {
    pool = new ThreadPool({ workerThreads: 1, jobTimeoutSeconds: 100, jobMemoryBytes: 200 * 2 ** 20, ...settings });
  }

  function run(name: string, owner = {}, input = undefined, take = undefined) {
    const usual = { tenantId: 'a', lane: 'bulk', effort: 'light', signal: new AbortController().signal };
    return pool.run({ module: TASKS, name, input }, { ...usual, ...owner }, take);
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

  it('kills the program of a task that is stopped', async () => {
    start();
    const stop = new AbortController();
    let id;
    const take = async (part) => {
      id = part;
      stop.abort(new Error('cancelled'));
    };
    await expect(run('runProgram', { signal: stop.signal }, undefined, take)).rejects.toThrow('cancelled');
    // Where the thread was ended first, nobody has collected the dead program.
    const state = spawnSync('ps', ['-o', 'stat=', '-p', String(id)], { encoding: 'utf8' }).stdout;
    expect(state).toMatch(/^(Z|$)/);
  });

  it('reports the progress of a busy task, and kills it alone when its job is stopped', async () => {
    start();
    const flag = new Int32Array(new SharedArrayBuffer(4));
    const stop = new AbortController();
    const bystander = run('hold', {}, flag);
    const progress = (fraction: number) => fraction === 0.5 && stop.abort('stopped');
    await expect(run('hang', { lane: 'interactive', signal: stop.signal, progress })).rejects.toBe('stopped');
    raise(flag);
    await expect(bystander).resolves.toBeUndefined();
  });

  it('charges a task for its own memory, though a younger one has seen all of the growth', async () => {
    start();
    const [go, done] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
    const greedy = run('fillBuffers', {}, go);
    const progress = () => raise(go);
    const modest = run('holdBuffers', { tenantId: 'b', lane: 'interactive', progress }, done);
    await expect(greedy).rejects.toMatchObject({ name: 'Refusal', code: 'job-out-of-memory' });
    raise(done);
    expect(await modest).toBe(150);
  });

  it('keeps a thread from task to task and from long work, but not one that a task has left large', async () => {
    start();
    const first = await run('whichThread');
    expect(await run('whichThread')).toBe(first);
    expect(await run('whichThread', { effort: 'heavy' })).not.toBe(first);
    const second = await run('whichThread');
    await run('holdBuffers', {}, new Int32Array([1]));
    expect(await run('whichThread')).not.toBe(second);
  });

  it('hands over parts in order, holds a task back for a slow taker, and stops it when the taker fails', async () => {
    start();
    const emitted = new Int32Array(new SharedArrayBuffer(4));
    const taken: number[] = [];
    const take = async (part: number) => {
      if (taken.push(part) === 20) throw new Error('disk full');
    };
    await expect(run('count', {}, emitted, take)).rejects.toThrow('disk full');
    expect(taken).toEqual([...Array(20).keys()]);
    expect(emitted[0]).toBeLessThan(30);
  });
});

describe('Admission', () => {
  const LANES = { '!': 'interactive', '-': 'standard', '.': 'bulk' };

  /** A task is named by its tenant, its lane's sign, `H` or `M` for its effort, and a number. */
  function admit(threads: number, names: string, signal = new AbortController().signal) {
    const admission = new Admission(threads);
    const running = new Map<string, () => void>();
    const settle = () => new Promise(setImmediate).then(() => [...running.keys()].join(' '));
    for (const name of names.split(' ')) {
      const party = {
        tenantId: name[0],
        lane: LANES[name[1]],
        effort: { H: 'heavy', M: 'medium' }[name[2]] ?? 'light',
      };
      admission.enter(party, signal).then(
        (done) => running.set(name, done),
        () => {},
      );
    }
    const leave = (name: string) => {
      running.get(name)!();
      running.delete(name);
      return settle();
    };
    return { settle, leave };
  }

  it('admits requests beside an import, which keeps one thread', async () => {
    const { settle, leave } = admit(2, 'a.1 a.2 a.3 a!1 a!2');
    expect(await settle()).toBe('a.1 a.2 a!1');
    expect(await leave('a.1')).toBe('a.2 a!1 a!2');
    expect(await leave('a.2')).toBe('a!1 a!2 a.3');
  });

  it("lets no flood hold up the tenant's short work, or another tenant's of any length", async () => {
    expect(await admit(2, 'a!H1 a!H2 a!H3 a!1 a!2 b-1 c!H1').settle()).toBe('a!H1 a!H2 a!1 b-1 c!H1');
  });

  it("keeps the last thread from a tenant's many parties", async () => {
    expect(await admit(1, 'a!H a!M a-H a-M a!1 a.1 b!1 c!1').settle()).toBe('a!H a!M a-H b!1');
  });

  it('gives a free thread to the tenant with the fewest', async () => {
    const { settle, leave } = admit(3, 'a.1 a.2 a.3 a.4 b.1 b.2');
    expect(await settle()).toBe('a.1 a.2 a.3');
    expect(await leave('a.1')).toBe('a.2 a.3 b.1');
  });

  it('forgets a task that is stopped while it waits', async () => {
    const stop = new AbortController();
    const { settle, leave } = admit(1, 'a.1 a.2', stop.signal);
    await settle();
    stop.abort();
    expect(await leave('a.1')).toBe('');
  });
});

it('suspects the youngest task that has seen all of a growth that no thread accounts for', () => {
  jest.useFakeTimers();
  let resident = 1000;
  const stopped: string[] = [];
  const memory = new MemoryWatch(100, () => resident);
  const start = (name: string, growth: number) => {
    const unwatch = memory.watch({ threadId: -1, task: 1 }, (blame) => stopped.push(`${name} ${blame}`));
    resident += growth;
    jest.advanceTimersByTime(100);
    return unwatch;
  };
  const watches = [start('older', 0), start('greedy', 500), start('younger', 400)];
  jest.advanceTimersByTime(1000);
  for (const unwatch of watches) unwatch();
  jest.useRealTimers();
  expect(stopped).toEqual(['greedy suspected']);
});
