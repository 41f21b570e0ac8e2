import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withSession } from '../database/connection.js';
import { errorCode, errorMessage, SetupError } from '../errors.js';
import { Cluster } from './cluster.js';
import { freePort } from './free-port.js';
import { clearOrphan } from './orphan.js';
import { findPrograms } from './programs.js';
import { AdoptedProcess, type ServerProcess } from './server-process.js';

/** postgresql.conf in the cluster's folder governs everything else. */
const FIXED_SETTINGS = ['listen_addresses=127.0.0.1', 'unix_socket_directories='];

/** Backends of a killed server hold its shared memory for a moment, and a port may be taken just after it was picked. */
const START_TRIES = 8;
const RETRY_MS = 500;
const RECOVERY_SECONDS = 86_400;
const LONGEST_REASON = 400;

/** SQLSTATE class 28. */
const NOT_AUTHORISED = /^28/;

function hasEnded(child: ServerProcess): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

/** What the server says before its log has begun, as when it refuses to run, has no severity in front. */
function reasonIn(log: string): string {
  const fatal = /(?:FATAL|PANIC): +(.*)/.exec(log)?.[1];
  return fatal ?? (log.replace(/\s+/g, ' ').trim().slice(0, LONGEST_REASON) || 'no reason given');
}

/** Shuts `server` down if this process dies without doing so: the shell's input then ends. */
function stopWithThisProcess(server: ServerProcess): void {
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
  server?: ServerProcess;
  private port = 0;

  private constructor(
    private readonly cluster: Cluster,
    private readonly logFile: string,
  ) {}

  static async open(dataFolder: string, programs = findPrograms()): Promise<EmbeddedPostgres> {
    return new EmbeddedPostgres(await Cluster.open(dataFolder, programs), join(dataFolder, 'postgres.log'));
  }

  /** Stays the same when the server is started again. */
  get url(): string {
    return this.cluster.urlAt(this.port);
  }

  /** Resolves to the server's process once it accepts connections. */
  async start(): Promise<ServerProcess> {
    const keptPort = this.port;
    for (let tries = 0; tries < START_TRIES; tries++) {
      await clearOrphan(this.cluster);
      this.port = keptPort || (await freePort());
      const server = (this.server = await this.launch());
      if (server && (await this.becomesReady(server))) return server;
      await sleep(RETRY_MS);
    }
    const reason = reasonIn(readFileSync(this.logFile, 'utf8'));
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

  private async launch(): Promise<ServerProcess | undefined> {
    const log = openSync(this.logFile, 'w', 0o600);
    const args = [`port=${this.port}`, ...FIXED_SETTINGS].flatMap((setting) => ['-c', setting]);
    const { needsPgCtl } = this.cluster.programs;
    const control = ['start', '--silent', `--timeout=${RECOVERY_SECONDS}`, '-o', args.join(' ')];
    const child = this.cluster.start(needsPgCtl ? 'pg_ctl' : 'postgres', needsPgCtl ? control : args, [
      'ignore',
      log,
      log,
    ]);
    closeSync(log);
    const server = needsPgCtl ? await this.serverStartedBy(child) : child;
    if (server) stopWithThisProcess(server);
    return server;
  }

  private async serverStartedBy(control: ServerProcess): Promise<ServerProcess | undefined> {
    await once(control, 'exit');
    if (control.exitCode !== 0) return undefined;
    return new AdoptedProcess(parseInt(readFileSync(join(this.cluster.folder, 'postmaster.pid'), 'utf8')));
  }

  /** Recovery after a crash takes as long as it takes, so only the server's end stops the wait. */
  private async becomesReady(server: ServerProcess): Promise<boolean> {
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
