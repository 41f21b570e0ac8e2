import { PostgresConnection, PostgresQueueBackend, type BackendFactory, type PostgresPoolConfig } from 'bullmq';
import { connectionOf, takeQueriesInTurn, UtcClient } from '../database/connection.js';
import type { Settings } from '../settings/settings.js';
import type { QueueLink } from './queue-link.js';

const POOL_SIZE = 2;

type Listener = Awaited<ReturnType<PostgresConnection['getListenClient']>>;

/** One pool and one listening session, where BullMQ would open those for each queue and each consumer. */
class SharedConnection extends PostgresConnection {
  private listener?: Listener;

  override async getListenClient(): Promise<Listener> {
    const listener = await super.getListenClient();
    if (listener !== this.listener) takeQueriesInTurn((this.listener = listener));
    return listener;
  }

  /** BullMQ would remember a failed first connection for good. `assertMigrated` makes its check of the schema. */
  override async waitUntilReady(): Promise<void> {}

  /** A queue that closes leaves it to the others. */
  override async close(): Promise<void> {}

  end(): Promise<void> {
    return super.close();
  }
}

/** The queue in the catalog's PostgreSQL. It needs sessions, for its search path and for LISTEN. */
export class PostgresLink implements QueueLink {
  private readonly connection: SharedConnection;

  constructor(settings: Settings) {
    // The queue is only a hint that the reconciler can rebuild, so its commits need not wait for the disk.
    const session = connectionOf(settings, '-c synchronous_commit=off');
    const config = { ...session, Client: UtcClient, max: POOL_SIZE, idleTimeoutMillis: 0 };
    this.connection = new SharedConnection(config as PostgresPoolConfig).setMaxListeners(0);
  }

  readonly createBackend: BackendFactory = (name, options) =>
    new PostgresQueueBackend(this.connection, name, { ...options, connection: {} });

  async check(): Promise<void> {
    await this.connection.pool.query('SELECT FROM job WHERE false FOR UPDATE');
  }

  close(): Promise<void> {
    return this.connection.end();
  }
}
