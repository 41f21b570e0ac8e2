import pg from 'pg';
import type { Stack } from './stack.js';

/** No file can be stored, and so no job that makes one can end, until `work` calls its argument or is over. */
export async function whileHeld<T>(stack: Stack, work: (release: () => Promise<unknown>) => Promise<T>) {
  const session = new pg.Client(stack.env.CARILLON_DATABASE_URL ?? stack.postgres.url);
  await session.connect();
  await session.query('BEGIN; LOCK TABLE objects IN SHARE MODE');
  return work(() => session.query('COMMIT')).finally(() => session.end());
}
