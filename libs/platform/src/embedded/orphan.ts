import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withSession } from '../database/connection.js';
import { errorCode, SetupError } from '../errors.js';
import type { Cluster } from './cluster.js';
import { isAlive } from './server-process.js';

const PATIENCE_MS = 60_000;

/** SQLSTATE: starting, stopping, or out of connections. */
const BUSY = /^(57P0.|53300)$/;

/** Process ids and ports get reused, and folders get copied. Only a server that sees a file put here just now is ours. */
async function identify(cluster: Cluster, port: number): Promise<'ours' | 'busy' | 'other'> {
  const marker = `marker-${randomUUID()}`;
  writeFileSync(join(cluster.folder, marker), '');
  try {
    const config = { connectionString: cluster.urlAt(port), connectionTimeoutMillis: 10_000 };
    await withSession(config, (session) => session.query('SELECT pg_stat_file($1)', [marker]));
    return 'ours';
  } catch (error) {
    return BUSY.test(errorCode((error as Error).cause ?? error) ?? '') ? 'busy' : 'other';
  } finally {
    rmSync(join(cluster.folder, marker));
  }
}

/** Stops the server that a killed process left running, or clears its stale lock. Call with the data folder locked. */
export async function clearOrphan(cluster: Cluster): Promise<void> {
  const pidFile = join(cluster.folder, 'postmaster.pid');
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const lines = await readFile(pidFile, 'utf8').catch(() => undefined);
    if (lines === undefined) return;
    const [pid, , , port] = lines.split('\n').map(Number);
    const server = isAlive(pid) ? await identify(cluster, port) : 'other';
    if (server === 'other') rmSync(pidFile, { force: true });
    else if (Date.now() > deadline) throw new SetupError(`PostgreSQL (process ${pid}) still runs in ${cluster.folder}`);
    else if (server === 'ours') await cluster.shutDown('fast', 30);
    else await sleep(100);
  }
}
