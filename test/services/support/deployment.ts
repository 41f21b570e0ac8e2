import { execFileSync } from 'node:child_process';
import { mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Installation, loadSettings, migrate, openStore, withSession, type ObjectStore } from '#platform';
import { freePort, startCarillon, waitFor, type Env, type TestProcess } from '../../support/processes.js';
import { Client, externalServices } from '../../support/stack.js';
import { setBucketFull } from './ceph.js';
import type { Sql } from './invariants.js';
import { RedisServer } from './redis.js';
import { Relay } from './relay.js';

/** An API and two workers as separate commands, on services that a test can break one at a time. */
export class Deployment {
  readonly api = new Client('', 'fault-test-admin-key');
  readonly data = mkdtempSync(join(tmpdir(), 'carillon-faults-'));
  /** Every process that it has had. */
  readonly history: TestProcess[] = [];
  readonly redis?: RedisServer;
  env: Env = {};
  database!: Installation;
  store!: ObjectStore;
  apiProcess?: TestProcess;
  workers: TestProcess[] = [];
  private relay?: Relay;

  /** `external` is Redis and S3; `embedded` the queue in PostgreSQL, and a folder. */
  constructor(readonly kind: 'external' | 'embedded') {
    if (kind === 'external') this.redis = new RedisServer();
  }

  readonly sql: Sql = async (text, values) => {
    const config = { connectionString: this.env.CARILLON_DATABASE_URL };
    return (await withSession(config, (session) => session.query(text, values))).rows;
  };

  async start() {
    this.database = await Installation.claim(loadSettings({ CARILLON_DATA: join(this.data, 'database') }));
    this.env = {
      ...(await this.externalSettings()),
      CARILLON_DATA: this.data,
      CARILLON_DATABASE_URL: this.database.settings.databaseUrl,
      CARILLON_ADMIN_KEY: this.api.key,
      CARILLON_PORT: `${await freePort()}`,
      CARILLON_WORKER_THREADS: '1',
      CARILLON_JOB_LOCK_SECONDS: '3',
    };
    this.api.url = `http://127.0.0.1:${this.env.CARILLON_PORT}`;
    await migrate(loadSettings(this.env));
    this.store = await openStore(loadSettings(this.env));
    await this.revive();
  }

  /** Starts whichever processes are not running, and waits until the API is ready. */
  async revive() {
    const start = (role: string, old?: TestProcess) => {
      if (old?.running) return old;
      this.history.push(startCarillon([role], this.env));
      return this.history.at(-1)!;
    };
    this.apiProcess = start('api', this.apiProcess);
    this.workers = [0, 1].map((index) => start('worker', this.workers[index]));
    await Promise.all(this.processes.map((process) => process.printed(/"msg":"Started"/)));
    await waitFor(async () => (await this.api.fetch('/readyz')).ok, 'the API to be ready');
  }

  get processes() {
    return [this.apiProcess!, ...this.workers];
  }

  async setStoreReachable(reachable: boolean) {
    const [here, away] = [join(this.data, 'objects'), join(this.data, 'unmounted')];
    if (this.relay) await (reachable ? this.relay.open() : this.relay.cut());
    else if (reachable) renameSync(away, here);
    else renameSync(here, away);
  }

  /** A bucket goes over its quota. For a folder, the kernel refuses each write past a file's first bytes. */
  async setStoreFull(full: boolean) {
    if (this.relay) return setBucketFull(this.env.CARILLON_S3_BUCKET!, full);
    for (const { child } of this.processes)
      execFileSync('prlimit', [`--pid=${child.pid}`, `--fsize=${full ? 64 : 'unlimited'}:`]);
  }

  async stop() {
    await Promise.all(this.history.map((process) => process.stop('SIGKILL')));
    this.store?.close();
    this.relay?.cut();
    await this.redis?.stop();
    await this.database?.close();
    rmSync(this.data, { recursive: true, force: true });
  }

  private async externalSettings() {
    if (!this.redis) return {};
    const shared = externalServices();
    this.relay = await new Relay(Number(new URL(shared.CARILLON_S3_ENDPOINT!).port)).open();
    await this.redis.start();
    return {
      ...shared,
      CARILLON_REDIS_URL: this.redis.url,
      CARILLON_S3_ENDPOINT: `http://127.0.0.1:${this.relay.port}`,
    };
  }
}
