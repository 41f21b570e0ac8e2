import pg from 'pg';
import { takeQueriesInTurn, UtcClient } from './connection.js';

type Listener = (payload: string) => void;

const RECONNECT_MS = 500;

/**
 * Short messages between processes, over LISTEN and NOTIFY. A notice sent while the connection is down is lost,
 * so it may only hurry along something that is also polled.
 */
export class Notices {
  private readonly listeners = new Map<string, Set<Listener>>();
  private session?: Promise<pg.Client | undefined>;
  private retry?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly config: pg.ClientConfig,
    private readonly pool: pg.Pool,
  ) {}

  /** Calls `listener` with each notice on `channel`. Resolves to the function that ends this. */
  async listen(channel: string, listener: Listener): Promise<() => void> {
    const listeners = this.listeners.get(channel) ?? new Set();
    this.listeners.set(channel, listeners.add(listener));
    const session = await (this.session ??= this.connect());
    // A failure ends the session, and the next one subscribes to every channel.
    await session?.query(`LISTEN ${pg.escapeIdentifier(channel)}`).catch(() => undefined);
    return () => void listeners.delete(listener);
  }

  /** `payload` must be under 8,000 bytes. */
  async send(channel: string, payload = ''): Promise<void> {
    await this.pool.query('SELECT pg_notify($1, $2)', [channel, payload]);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.retry);
    await (await this.session)?.end();
  }

  private async connect(): Promise<pg.Client | undefined> {
    const session = new UtcClient(this.config);
    takeQueriesInTurn(session);
    session.on('error', () => void session.end());
    session.on('notification', ({ channel, payload = '' }) => {
      for (const listener of this.listeners.get(channel) ?? []) listener(payload);
    });
    session.once('end', () => {
      if (!this.closed) this.retry = setTimeout(() => void (this.session = this.connect()), RECONNECT_MS);
    });
    try {
      await session.connect();
      for (const channel of this.listeners.keys()) await session.query(`LISTEN ${pg.escapeIdentifier(channel)}`);
      return session;
    } catch {
      await session.end();
      return undefined;
    }
  }
}
