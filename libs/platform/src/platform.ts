import type pg from 'pg';
import type { Logger } from 'pino';
import { Registry } from 'prom-client';
import { connectionOf, createPool, pooledConnectionOf } from './database/connection.js';
import { checkDatabase, createDatabase, type Database } from './database/database.js';
import { Notices } from './database/notices.js';
import { Health } from './health.js';
import { Queues } from './queue/queues.js';
import type { Settings } from './settings/settings.js';
import type { ObjectStore } from './store/object-store.js';
import { openStore } from './store/open-store.js';
import { createLogger } from './telemetry/logger.js';

/** One process's connections to everything outside it. Each connects on first use, and reconnects by itself. */
export class Platform {
  readonly metrics = new Registry();
  /** The connections behind `db`, for SQL that Prisma cannot express. */
  readonly pool: pg.Pool;
  readonly db: Database;
  readonly notices: Notices;
  readonly queues: Queues;
  readonly health: Health;
  /** Apart from `pool`, so that a busy process does not take its own waiting line for an outage. */
  private readonly probePool: pg.Pool;

  constructor(
    readonly settings: Settings,
    readonly log: Logger,
    readonly store: ObjectStore,
  ) {
    this.pool = createPool(pooledConnectionOf(settings), settings.databasePoolSize);
    this.probePool = createPool(pooledConnectionOf(settings), 1);
    this.db = createDatabase(settings, this.pool);
    this.notices = new Notices(connectionOf(settings), this.pool);
    this.queues = new Queues(settings, log, this.metrics);
    const probes = {
      database: () => checkDatabase(this.probePool),
      queue: () => this.queues.check(),
      store: () => store.check(),
    };
    this.health = new Health(probes, settings.serviceTimeoutSeconds * 1000, log, this.metrics);
  }

  /** `role` names the process in its log lines. */
  static async open(settings: Settings, role: string): Promise<Platform> {
    return new Platform(settings, createLogger(settings, role), await openStore(settings));
  }

  async close(): Promise<void> {
    this.health.stop();
    await this.queues.close();
    await Promise.allSettled([this.notices.close(), this.db.$disconnect()]);
    await Promise.allSettled([this.pool.end(), this.probePool.end()]);
    this.store.close();
  }
}
