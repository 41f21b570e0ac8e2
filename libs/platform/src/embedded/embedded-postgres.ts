import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withSession } from '../database/database.js';
import { errorCode, errorMessage, SetupError } from '../errors.js';
import { Cluster } from './cluster.js';
import { freePort } from './free-port.js';
import { clearOrphan } from './orphan.js';
import { findPrograms } from './programs.js';

/** postgresql.conf in the cluster's folder governs everything else. */
const FIXED_SETTINGS = ['listen_addresses=127.0.0.1', 'unix_socket_directories='];

/** Backends of a killed server hold its shared memory for a moment, and a port may be taken just after it was picked. */
const START_TRIES = 8;
const RETRY_MS = 500;

/** SQLSTATE class 28. */
const NOT_AUTHORISED = /^28/;

function hasEnded(child: ChildProcess): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

/** Shuts `server` down if this process dies without doing so: the shell's input then ends. */
function stopWithThisProcess(server: ChildProcess): void {
  if (process.platform === 'win32') return;
  const script = `read line; kill -INT ${server.pid}`;
  const guard = spawn('/bin/sh', ['-c', script], { detached: true, stdio: ['pipe', 'ignore', 'ignore'], cwd: '/' });
  // Without a shell the next start clears the orphan.
  guard.on('error', () => undefined);
  server.once('exit', () => guard.kill('SIGKILL'));
}

/** Real PostgreSQL from npm, on loopback, with its files in the data folder. The caller holds that folder's lock. */
export class EmbeddedPostgres {
  /** The process that was started last. */
  server?: ChildProcess;
  private port = 0;

  private constructor(
    private readonly cluster: Cluster,
    private readonly logFile: string,
  ) {}

  static async open(dataFolder: string): Promise<EmbeddedPostgres> {
    return new EmbeddedPostgres(await Cluster.open(dataFolder, findPrograms()), join(dataFolder, 'postgres.log'));
  }

  /** Stays the same when the server is started again. */
  get url(): string {
    return this.cluster.urlAt(this.port);
  }

  /** Resolves to the server's process once it accepts connections. */
  async start(): Promise<ChildProcess> {
    const keptPort = this.port;
    for (let tries = 0; tries < START_TRIES; tries++) {
      await clearOrphan(this.cluster);
      this.port = keptPort || (await freePort());
      const server = (this.server = this.launch());
      if (await this.becomesReady(server)) return server;
      await sleep(RETRY_MS);
    }
    const reason = /(?:FATAL|PANIC): +(.*)/.exec(readFileSync(this.logFile, 'utf8'))?.[1] ?? 'no reason given';
    throw new SetupError(`The embedded PostgreSQL did not start: ${reason} (see ${this.logFile})`);
  }

  async stop(): Promise<void> {
    if (!this.server || hasEnded(this.server)) return;
    const ended = once(this.server, 'exit');
    // BullMQ's close() resolves before its sockets close, and a session that is cut off raises an error.
    const stopped = (await this.cluster.shutDown('smart', 1)) || (await this.cluster.shutDown('fast', 60));
    if (!stopped) this.server.kill('SIGQUIT');
    await ended;
  }

  private launch(): ChildProcess {
    const log = openSync(this.logFile, 'w', 0o600);
    const args = [`port=${this.port}`, ...FIXED_SETTINGS].flatMap((setting) => ['-c', setting]);
    const server = this.cluster.start('postgres', args, ['ignore', log, log]);
    closeSync(log);
    stopWithThisProcess(server);
    return server;
  }

  /** Recovery after a crash takes as long as it takes, so only the server's end stops the wait. */
  private async becomesReady(server: ChildProcess): Promise<boolean> {
    const config = { connectionString: this.url, connectionTimeoutMillis: 10_000 };
    while (!hasEnded(server)) {
      try {
        await withSession(config, (session) => session.query('SELECT 1'));
        return true;
      } catch (error) {
        const { cause } = error as Error;
        if (NOT_AUTHORISED.test(errorCode(cause) ?? ''))
          throw new SetupError(`The embedded PostgreSQL refuses us: ${errorMessage(cause)}`);
        await sleep(50);
      }
    }
    return false;
  }
}
