import { tmpdir } from 'node:os';
import { Redis } from 'ioredis';
import { freePort, TestProcess } from '../../support/processes.js';

/** Debian's redis-server on loopback. It saves nothing, so a restart also flushes it. */
export class RedisServer {
  readonly password = 'redis-test-password';
  port = 0;
  process!: TestProcess;

  get url() {
    return `redis://:${this.password}@127.0.0.1:${this.port}`;
  }

  async start() {
    this.port ||= await freePort();
    const args = ['--bind', '127.0.0.1', '--port', `${this.port}`, '--save', '', '--requirepass', this.password];
    this.process = new TestProcess('redis-server', args, { cwd: tmpdir() });
    await this.process.printed(/Ready to accept connections/);
    return this;
  }

  async flush() {
    const client = new Redis(this.url);
    await client.flushall().finally(() => client.disconnect());
  }

  stop(signal: NodeJS.Signals = 'SIGKILL') {
    return this.process.stop(signal);
  }
}
