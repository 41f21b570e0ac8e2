import { assertSchemaCompatibility, runMigrations as migrateQueue } from 'bullmq';
import { connectionOf, withSession } from './database/connection.js';
import { applyMigrations, pendingMigrations } from './database/migrations.js';
import { SetupError } from './errors.js';
import type { Settings } from './settings/settings.js';
import { openStore } from './store/open-store.js';

/** Brings the catalog's tables, the queue's tables and the store up to this version. Returns the migrations applied. */
export async function migrate(settings: Settings): Promise<string[]> {
  const applied = await withSession(connectionOf(settings), async (session) => {
    const names = await applyMigrations(session);
    if (!settings.redisUrl) await migrateQueue(session);
    return names;
  });
  const store = await openStore(settings);
  await store.prepare().finally(() => store.close());
  return applied;
}

/** Throws unless the database has every migration that this version needs. */
export async function assertMigrated(settings: Settings): Promise<void> {
  await withSession(connectionOf(settings), async (session) => {
    const pending = await pendingMigrations(session);
    const queueTables = await session.query(`SELECT 1 FROM pg_namespace WHERE nspname = 'bullmq'`);
    if (pending.length > 0 || !(settings.redisUrl || queueTables.rowCount)) {
      throw new SetupError('The database is not ready for this version: run `carillon migrate`');
    }
    if (!settings.redisUrl) await assertSchemaCompatibility(session);
  });
}
