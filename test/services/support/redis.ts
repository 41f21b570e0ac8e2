import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { freePort, TestProcess } from '../../support/processes.js';

/** Debian's redis-server on loopback. It saves nothing, so a restart also flushes it. */
export class RedisServer {
  readonly password = 'redis-test-password';
  port = 0;
  clusterPort = 0;
  process!: TestProcess;

  get url() {
    return `redis://:${this.password}@127.0.0.1:${this.port}`;
  }

  /** `configuration` is further lines of redis.conf, or those of sentinel.conf. */
  async start(configuration: string[] = [], { sentinel = false } = {}) {
    this.port ||= await freePort();
    const cwd = mkdtempSync(join(tmpdir(), 'carillon-redis-'));
    const lines = ['bind 127.0.0.1', `port ${this.port}`, `requirepass ${this.password}`, ...configuration];
    const unsaved = ['save ""', `masterauth ${this.password}`, 'repl-diskless-sync-delay 0'];
    writeFileSync(join(cwd, 'redis.conf'), [...lines, ...(sentinel ? [] : unsaved)].join('\n'));
    this.process = new TestProcess('redis-server', ['./redis.conf', ...(sentinel ? ['--sentinel'] : [])], { cwd });
    void this.process.ended.then(() => rmSync(cwd, { recursive: true }));
    await this.process.printed(/Ready to accept connections|\+monitor/);
    return this;
  }

  async startInCluster() {
    return this.start(['cluster-enabled yes', `cluster-port ${(this.clusterPort = await freePort())}`]);
  }

  async call(command: string, ...args: (string | number)[]) {
    const client = new Redis(this.url);
    return client.call(command, ...args).finally(() => client.disconnect());
  }

  flush() {
    return this.call('flushall');
  }

  stop(signal: NodeJS.Signals = 'SIGKILL') {
    return this.process.stop(signal);
  }
}
