import { runMigrations as migrateQueue } from 'bullmq';
import { connectionOf, withSession } from './database/database.js';
import { applyMigrations } from './database/migrations.js';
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
