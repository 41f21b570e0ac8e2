import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { applyMigrations, asOutage, Installation, loadSettings, migrate, pendingMigrations } from '#platform';
import { Platform, readMigrations, withSession } from '#platform';
import { describeDatabase, sqlOfPrismaSchema } from '../support/prisma-schema.js';
import { waitFor } from '../support/processes.js';

// Longer than the path of a socket may be, and with characters that shells and PostgreSQL's tools trip over.
const parent = mkdtempSync(join(tmpdir(), 'carillon-database-'));
const data = join(parent, `it's a "long" folder 着メロ ${'x'.repeat(80)}`);
let installation: Installation;
let databases = 0;

beforeAll(async () => {
  installation = await Installation.claim(loadSettings({ CARILLON_DATA: data, CARILLON_LOG_LEVEL: 'silent' }));
});

afterAll(async () => {
  await installation.close();
  rmSync(parent, { recursive: true });
});

async function emptyDatabase() {
  const url = new URL(installation.settings.databaseUrl!);
  const name = `empty_${++databases}`;
  await withSession({ connectionString: url.href }, (session) => session.query(`CREATE DATABASE ${name}`));
  url.pathname = name;
  return { connectionString: url.href };
}

describe('migrations', () => {
  it('make exactly the Prisma schema', async () => {
    const [migrated, declared] = [await emptyDatabase(), await emptyDatabase()];
    await withSession(migrated, (session) => applyMigrations(session));
    const sql = await sqlOfPrismaSchema(installation.settings.databaseUrl!);
    await withSession(declared, (session) => session.query(sql));

    const expected = await withSession(declared, describeDatabase);
    expect(expected).toContain('column tones.sha256 text not null');
    expect(await withSession(migrated, describeDatabase)).toEqual(expected);
  });

  it('are applied once when several processes start together', async () => {
    const database = await emptyDatabase();
    const runs = await Promise.all([1, 2, 3].map(() => withSession(database, (session) => applyMigrations(session))));
    expect(runs.flat()).toEqual(readMigrations().map(({ name }) => name));
  });

  it('leave nothing of one that fails, and notice one that was edited', async () => {
    await withSession(await emptyDatabase(), async (session) => {
      const good = { name: '1_good', sql: 'CREATE TABLE good (a int)', checksum: 'a' };
      const bad = { name: '2_bad', sql: 'CREATE TABLE half (a int); SELECT 1 / 0', checksum: 'b' };
      await expect(applyMigrations(session, [good, bad])).rejects.toThrow(/2_bad failed .* division by zero/);
      expect(await describeDatabase(session)).toEqual(['column good.a integer']);
      expect(await pendingMigrations(session, [good, bad])).toEqual([bad]);
      await expect(applyMigrations(session, [{ ...good, checksum: 'c' }])).rejects.toThrow('1_good has changed');
    });
  });
});

describe('the embedded database', () => {
  it('treats text beyond ASCII as letters', async () => {
    const { rows } = await withSession({ connectionString: installation.settings.databaseUrl }, (session) =>
      session.query(`SELECT lower('ÉЯ') AS lower, '着' ~ '[[:alpha:]]' AS letter`),
    );
    expect(rows).toEqual([{ lower: 'éя', letter: true }]);
  });

  it('wants its password', async () => {
    const url = Object.assign(new URL(installation.settings.databaseUrl!), { password: 'wrong' });
    await expect(withSession({ connectionString: url.href }, async () => undefined)).rejects.toMatchObject({
      cause: { code: '28P01' },
    });
  });

  it('keeps a second claim out of its folder', async () => {
    await expect(Installation.claim(installation.settings)).rejects.toThrow(
      `in use by another Carillon (process ${process.pid})`,
    );
  });

  it('shows as an outage while it is down, and its clients recover by themselves', async () => {
    await migrate(installation.settings);
    const platform = await Platform.open(installation.settings, 'test');
    const failureOf = (work: PromiseLike<unknown>) =>
      work.then(undefined, (error) => asOutage(error)?.service ?? error);
    const heard: string[] = [];
    try {
      await platform.notices.listen('news', (payload) => heard.push(payload));
      expect((await platform.health.check()).status).toBe('ready');
      expect(await failureOf(platform.db.$queryRaw`SELECT 1 / 0`)).toHaveProperty('code', 'P2010');

      const interrupted = [
        failureOf(platform.db.$executeRaw`SELECT pg_sleep(100)`),
        failureOf(platform.db.$transaction((tx) => tx.$executeRaw`SELECT pg_sleep(100)`)),
        failureOf(platform.pool.query('SELECT pg_sleep(100)')),
      ];
      await installation.postgres!.stop();
      const refused = [
        platform.db.tone.count(),
        platform.db.$queryRaw`SELECT 1`,
        platform.db.$transaction(async () => 1),
      ];
      expect(await Promise.all([...interrupted, ...refused.map(failureOf)])).toEqual(Array(6).fill('database'));
      expect((await platform.health.check()).down).toEqual(['database', 'queue']);

      await installation.postgres!.start();
      await waitFor(async () => (await platform.health.check()).status === 'ready');
      await waitFor(() => platform.notices.send('news', 'back').then(() => heard.includes('back')));
    } finally {
      await platform.close();
    }
  });
});
