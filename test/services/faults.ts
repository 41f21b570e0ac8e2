import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { waitFor } from '../support/processes.js';
import { Deployment } from './support/deployment.js';
import { breachesOfThePromise } from './support/invariants.js';
import { Traffic } from './support/traffic.js';
import { archiveOfTunes, tune } from './support/tunes.js';

const TUNES = 30;

/** The fault tests. Each kind of deployment has a file of its own, so that the two can run side by side. */
export function itSurvivesFaults(kind: 'external' | 'embedded') {
  const deployment = new Deployment(kind);
  const { api, sql } = deployment;
  let seed = 0;

  beforeAll(() => deployment.start());
  afterAll(() => deployment.stop());

  /** Runs `fault` in the middle of an import, with other clients at work, and then checks that nothing came of it. */
  async function duringAnImport(fault: () => Promise<unknown>) {
    seed += 100_000;
    const traffic = new Traffic(api, seed + TUNES).keep('upload', 500).keep('download', 100);
    try {
      const { id } = await api.json('/v1/imports', { body: archiveOfTunes(seed, TUNES) });
      const counts = await waitFor(async () => {
        const { counts } = await api.json(`/v1/imports/${id}`);
        return counts.ready > 0 && counts;
      }, 'the first tone');
      expect(counts.pending).toBeGreaterThan(0);

      await fault();
      await deployment.revive();

      expect(await api.settled(`/v1/imports/${id}`)).toMatchObject({
        status: 'done',
        counts: { total: TUNES + 1, ready: TUNES, rejected: 1, pending: 0 },
      });
      await waitFor(() => traffic.verifiedDownloads > 0 && traffic.accepted.length > 0, 'the other clients');
    } finally {
      await traffic.stop();
    }
    await waitFor(async () => (await sql(`SELECT FROM tones WHERE status = 'processing'`)).length === 0, 'the uploads');
    expect(traffic.wrongs).toEqual([]);
    expect(await breachesOfThePromise(sql, deployment.store, traffic.accepted)).toEqual([]);
  }

  async function expectOutageOf(service: string) {
    await waitFor(async () => {
      const response = await api.fetch('/readyz');
      return (await response.json()).down.includes(service) && response.status === 503;
    }, `/readyz to name the ${service}`);
    const response = await api.fetch('/v1/convert?to=smf0', { body: tune(1) });
    expect(await response.json()).toMatchObject({ status: 503, code: 'service-unavailable' });
    expect(response.headers.get('retry-after')).toMatch(/^\d+$/);
    expect((await api.fetch('/healthz')).status).toBe(200);
  }

  /** An outage is something to sit out, not to die of. */
  function expectSurvivors() {
    expect(
      deployment.processes.flatMap((process) => (process.running ? [] : process.stderr + process.stdout.slice(-2000))),
    ).toEqual([]);
  }

  it('loses nothing when a worker is killed', () => duringAnImport(() => deployment.workers[0].stop('SIGKILL')));

  it('keeps nothing of an upload during which the API is killed', () =>
    duringAnImport(async () => {
      const imports = await sql('SELECT id FROM imports');
      const headers = { authorization: `Bearer ${api.key}`, 'content-length': 2 ** 24 };
      const upload = request(`${api.url}/v1/imports`, { method: 'POST', headers });
      const failed = once(upload, 'error');
      upload.write(Buffer.concat([archiveOfTunes(1, 3)], 2 ** 20));
      const incoming = join(deployment.data, kind === 'external' ? 'incoming' : 'objects/.incoming');
      const sizeOf = (name: string) => statSync(join(incoming, name), { throwIfNoEntry: false })?.size ?? 0;
      await waitFor(() => readdirSync(incoming).some((name) => sizeOf(name) > 2 ** 19), 'the upload to be under way');

      await deployment.apiProcess!.stop('SIGKILL');
      await failed;
      expect(await sql('SELECT id FROM imports')).toHaveLength(imports.length);
    }));

  it('sits out a restart of PostgreSQL', () =>
    duringAnImport(async () => {
      const postgres = deployment.database.postgres!;
      // An immediate shutdown, after which it has to recover as from a crash.
      postgres.server!.kill('SIGQUIT');
      await once(postgres.server!, 'exit');
      await expectOutageOf('database').finally(() => postgres.start());
      expectSurvivors();
    }));

  if (deployment.redis) {
    it('sits out Redis stopping and coming back empty', () =>
      duringAnImport(async () => {
        await deployment.redis!.stop();
        await expectOutageOf('queue').finally(() => deployment.redis!.start());
        expectSurvivors();
      }));

    it('rebuilds the queue when Redis is flushed', () => duringAnImport(() => deployment.redis!.flush()));
  }

  it('sits out a store that fails', () =>
    duringAnImport(async () => {
      await deployment.setStoreReachable(false);
      await expectOutageOf('store').finally(() => deployment.setStoreReachable(true));
      expectSurvivors();
    }));

  it('sits out a store that is full', () =>
    duringAnImport(async () => {
      await deployment.setStoreFull(true);
      await expectOutageOf('store').finally(() => deployment.setStoreFull(false));
      expectSurvivors();
    }));

  it('goes on where it was after everything got SIGTERM', () =>
    duringAnImport(async () => {
      expect(await Promise.all(deployment.processes.map((process) => process.stop()))).toEqual([0, 0, 0]);
      await deployment.redis?.stop('SIGTERM');
      await deployment.database.postgres!.stop();
      await Promise.all([deployment.database.postgres!.start(), deployment.redis?.start()]);
    }));

  it('has logged JSON throughout, and no secret', () => {
    const { CARILLON_DATABASE_URL, CARILLON_S3_SECRET_KEY } = deployment.env;
    const secrets = [
      api.key,
      new URL(CARILLON_DATABASE_URL!).password,
      deployment.redis?.password,
      CARILLON_S3_SECRET_KEY,
    ];
    const output = deployment.history.map(({ stdout, stderr }) => stdout + stderr).join('');
    expect(output).toContain('Service is down');
    expect(secrets.filter((secret) => secret && output.includes(secret))).toEqual([]);
    expect(output.split('\n').filter((line) => line && !line.startsWith('{"level"'))).toEqual([]);
  });
}
