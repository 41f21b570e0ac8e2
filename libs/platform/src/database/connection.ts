import pg from 'pg';
import { parse, toClientConfig } from 'pg-connection-string';
import { errorMessage, ServiceUnavailableError, SetupError } from '../errors.js';
import type { Settings } from '../settings/settings.js';

/** Prisma's adapter takes every timestamp for ISO and UTC, whatever offset it has. */
const TIME_SETTINGS = { TimeZone: 'UTC', DateStyle: 'ISO' };

const REFUSED_BY_POOLER = /unsupported startup parameter/i;
const IDLE_MS = 30_000;

/** node-postgres has no option for start-up parameters, only this method. */
const ClientWithStartup = pg.Client as unknown as new (
  config?: pg.ClientConfig,
) => pg.Client & { getStartupConf(): object };

/** Sets the time zone by a start-up parameter, which poolers keep for each client and which outranks `options`. */
export class UtcClient extends ClientWithStartup {
  constructor(config?: pg.ClientConfig) {
    super(config);
    // The query in hand fails by itself when its connection drops; unheard, the event would also end the process.
    this.on('error', () => undefined);
  }

  override getStartupConf(): object {
    return { ...super.getStartupConf(), ...TIME_SETTINGS };
  }
}

/** For a session that several listeners share: node-postgres wants its queries, here bare texts, one after another. */
export function takeQueriesInTurn(session: { query(text: string): Promise<unknown> }): void {
  const query = session.query.bind(session);
  let last: Promise<unknown> = Promise.resolve();
  session.query = (text) => (last = last.catch(() => undefined).then(() => query(text)));
}

/** Left to itself, node-postgres takes these modes for `verify-full`. Without a CA to check, `verify-ca` stays so. */
function isStricterThanPsql({ searchParams }: URL): boolean {
  const mode = searchParams.get('sslmode');
  return mode === 'require' || mode === 'prefer' || (mode === 'verify-ca' && searchParams.has('sslrootcert'));
}

function parseUrl(text: string): pg.ClientConfig {
  const url = new URL(text);
  try {
    const useLibpqCompat = isStricterThanPsql(url) && !url.searchParams.has('uselibpqcompat');
    return toClientConfig(parse(text, { useLibpqCompat }));
  } catch (error) {
    throw new SetupError(`The database's URL cannot be used: ${errorMessage(error)}`);
  }
}

function configOf(url: string | undefined, settings: Settings): pg.ClientConfig {
  if (!url) {
    throw new SetupError('CARILLON_DATABASE_URL is not set. Set it, or run `carillon serve` for an embedded database');
  }
  return {
    fallback_application_name: 'carillon',
    ...parseUrl(url),
    connectionTimeoutMillis: settings.serviceTimeoutSeconds * 1000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}

/** For queries and transactions that leave nothing behind in their session, and so may go through a pooler. */
export function pooledConnectionOf(settings: Settings): pg.ClientConfig {
  return configOf(settings.databaseUrl, settings);
}

/** For what needs a session to itself: locks, cursors, LISTEN. `options` are added after those of the URL. */
export function connectionOf(settings: Settings, options = ''): pg.ClientConfig {
  const config = configOf(settings.databaseDirectUrl ?? settings.databaseUrl, settings);
  // A backup or a migration may be long. PgBouncer refuses the option, so it cannot be taken for the server either.
  return { ...config, options: ['-c statement_timeout=0', config.options, options].filter(Boolean).join(' ') };
}

export function createPool(config: pg.ClientConfig, size: number): pg.Pool {
  const pool = new pg.Pool({ ...config, Client: UtcClient, max: size, idleTimeoutMillis: IDLE_MS });
  return pool.on('error', () => undefined);
}

/** Runs `work` in a session of its own, as locks and bulk copies need. */
export async function withSession<T>(config: pg.ClientConfig, work: (session: pg.Client) => Promise<T>): Promise<T> {
  const session = new UtcClient(config);
  try {
    await session.connect().catch((error: unknown) => {
      if (!REFUSED_BY_POOLER.test(errorMessage(error))) throw new ServiceUnavailableError('database', error);
      throw new SetupError(
        `A pooler such as PgBouncer gives no session (${errorMessage(error)}). ` +
          'Set CARILLON_DATABASE_DIRECT_URL to PostgreSQL itself',
      );
    });
    return await work(session);
  } finally {
    await session.end();
  }
}
