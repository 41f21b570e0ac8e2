import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { ServiceUnavailableError, SetupError } from '../errors.js';
import { PrismaClient } from '../generated/prisma/client.js';
import type { Settings } from '../settings/settings.js';
import { tokenFor } from '../token.js';

export type Database = PrismaClient;
export const Database = tokenFor<Database>('Database');

const TRANSACTION_TIMEOUT_MS = 60_000;

/** How every client of the database connects. */
export function connectionOf(settings: Settings): pg.ClientConfig {
  if (!settings.databaseUrl) {
    throw new SetupError('CARILLON_DATABASE_URL is not set. Set it, or run `carillon serve` for an embedded database');
  }
  return {
    connectionString: settings.databaseUrl,
    connectionTimeoutMillis: settings.serviceTimeoutSeconds * 1000,
    // Prisma's adapter takes every timestamp for UTC, whatever offset it has.
    options: '-c TimeZone=UTC',
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}

/** The query in hand fails by itself when its connection drops; unheard, the event would also end the process. */
function ignoreErrorEvents(emitter: NodeJS.EventEmitter): void {
  emitter.on('error', () => undefined);
}

export function createPool(settings: Settings, size = settings.databasePoolSize): pg.Pool {
  const pool = new pg.Pool({ ...connectionOf(settings), max: size, idleTimeoutMillis: 300_000 });
  ignoreErrorEvents(pool);
  pool.on('connect', ignoreErrorEvents);
  return pool;
}

export function createDatabase(settings: Settings, pool: pg.Pool): Database {
  return new PrismaClient({
    adapter: new PrismaPg(pool),
    errorFormat: 'minimal',
    transactionOptions: { maxWait: settings.serviceTimeoutSeconds * 1000, timeout: TRANSACTION_TIMEOUT_MS },
  });
}

/** Runs `work` in a session of its own, as locks and bulk copies need. */
export async function withSession<T>(config: pg.ClientConfig, work: (session: pg.Client) => Promise<T>): Promise<T> {
  const session = new pg.Client(config);
  ignoreErrorEvents(session);
  try {
    await session.connect().catch((error: unknown) => {
      throw new ServiceUnavailableError('database', error);
    });
    return await work(session);
  } finally {
    await session.end();
  }
}
