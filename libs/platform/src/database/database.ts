import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { PrismaClient } from '../generated/prisma/client.js';
import type { Settings } from '../settings/settings.js';
import { tokenFor } from '../token.js';

export type Database = PrismaClient;
export const Database = tokenFor<Database>('Database');

const TRANSACTION_TIMEOUT_MS = 60_000;

export function createDatabase(settings: Settings, pool: pg.Pool): Database {
  return new PrismaClient({
    adapter: new PrismaPg(pool),
    errorFormat: 'minimal',
    transactionOptions: { maxWait: settings.serviceTimeoutSeconds * 1000, timeout: TRANSACTION_TIMEOUT_MS },
  });
}

/** Throws unless the database would take a write, which a standby would not. It locks and changes no row. */
export async function checkDatabase(pool: pg.Pool): Promise<void> {
  await pool.query('SELECT FROM tenants WHERE false FOR UPDATE');
}
