import { randomUUID } from 'node:crypto';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { runCarillon, startCarillon, waitFor, type Env, type TestProcess } from './processes.js';

export { waitFor };

export interface StackOptions {
  /** `CARILLON_*` settings. */
  env?: Env;
  /** Stay on the embedded services, also under `npm run test:services`. */
  embedded?: boolean;
  /** The `bin/carillon.js` of another build. */
  command?: string;
}

export interface Call extends RequestInit {
  /** Instead of the admin key; null sends none. */
  key?: string | null;
  /** A JSON body. */
  json?: unknown;
}

/** Under `npm run test:services`: Redis and S3, with a prefix and a bucket that no other stack uses. */
export function externalServices(): Env {
  if (!process.env.TEST_SERVICES) return {};
  const name = `test-${randomUUID()}`;
  const shared = JSON.parse(process.env.TEST_SERVICES);
  return { ...shared, CARILLON_REDIS_PREFIX: name, CARILLON_S3_BUCKET: name, CARILLON_WORKERS: '2' };
}

/** The embedded PostgreSQL that runs in a data folder. */
export function postgresOf(data: string) {
  const read = (name: string) => readFileSync(join(data, 'postgres', name), 'utf8');
  const [pid, , , port] = read('postmaster.pid').split('\n').map(Number);
  return { pid, url: `postgresql://carillon:${read('carillon.password')}@127.0.0.1:${port}/postgres` };
}

/** Calls one API process. */
export class Client {
  constructor(
    public url: string,
    readonly key: string,
  ) {}

  fetch(path: string, { key = this.key, json, ...init }: Call = {}) {
    const headers = new Headers(init.headers);
    if (key !== null && !headers.has('authorization')) headers.set('authorization', `Bearer ${key}`);
    if (json !== undefined) headers.set('content-type', 'application/json');
    const body = json === undefined ? init.body : JSON.stringify(json);
    return fetch(new URL(path, this.url), { method: body === undefined ? 'GET' : 'POST', ...init, headers, body });
  }

  /** The body of a successful answer; any other answer throws. */
  async json(path: string, call?: Call) {
    return JSON.parse((await this.bytes(path, call)).toString());
  }

  async bytes(path: string, call?: Call) {
    const response = await this.fetch(path, call);
    const body = Buffer.from(await response.arrayBuffer());
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${body}`);
    return body;
  }

  /** Polls a tone, an import or a job until its status is one of `statuses`, and returns it. */
  settled(path: string, statuses = ['ready', 'rejected', 'done', 'failed'], call?: Call) {
    return waitFor(
      async () => {
        const resource = await this.json(path, call);
        return statuses.includes(resource.status) && resource;
      },
      `${path} to be ${statuses.join(' or ')}`,
    );
  }
}

/** A real `carillon serve`, with a data folder of its own. */
export class Stack extends Client {
  readonly data = mkdtempSync(join(tmpdir(), 'carillon-test-'));
  readonly env: Env;
  readonly waitFor = waitFor;
  process!: TestProcess;
  readonly command?: string;

  constructor({ env, embedded, command }: StackOptions = {}) {
    super('', env?.CARILLON_ADMIN_KEY ?? `test-${randomUUID()}`);
    this.command = command;
    this.env = {
      CARILLON_ADMIN_KEY: this.key,
      CARILLON_DATA: this.data,
      CARILLON_PORT: '0',
      CARILLON_WORKER_THREADS: '2',
      // A busy machine must not pass for an outage.
      CARILLON_SERVICE_TIMEOUT_SECONDS: '30',
      ...(embedded ? {} : externalServices()),
      ...env,
    };
  }

  /** Starts it, or starts it again on the same data. */
  async start(env: Env = {}) {
    this.process = startCarillon(['serve'], Object.assign(this.env, env), { command: this.command });
    this.url = (await this.process.printed(/running at (\S+)\n[^]*curl .*\n/))[1];
    // The parts write their logs in the background, so the banner can come before their first lines.
    const { CARILLON_WORKERS: workers = 1, CARILLON_LOG_LEVEL: level = 'info' } = this.env;
    const hasLogged = () => this.started('api').length > 0 && this.started('worker').length >= Number(workers);
    if (['trace', 'debug', 'info'].includes(level)) await waitFor(hasLogged, 'each part to log its start');
    return this;
  }

  /** The JSON log lines of all its processes. */
  logs() {
    return this.process.logs();
  }

  /** The `{pid, url}` of each API or worker process that it has started, oldest first. */
  started(role: 'api' | 'worker'): { pid: number; url: string }[] {
    return this.logs().filter((line) => line.role === role && line.msg === 'Started');
  }

  /** The sum, over the API and the workers, of the series whose name and labels match. */
  async metric(series: RegExp) {
    const urls = new Set([this.url, ...this.started('worker').map(({ url }) => url)]);
    const pages = await Promise.all([...urls].map(async (url) => (await fetch(`${url}/metrics`)).text()));
    const lines = pages.flatMap((page) => page.split('\n')).filter((line) => /^\w/.test(line) && series.test(line));
    return lines.reduce((sum, line) => sum + Number(line.slice(line.lastIndexOf(' '))), 0);
  }

  get postgres() {
    return postgresOf(this.data);
  }

  async sql(text: string, values: unknown[] = []) {
    const session = await this.session();
    return (await session.query(text, values).finally(() => session.end())).rows;
  }

  /** A connection to the database, which the caller ends. */
  async session() {
    const session = new pg.Client(this.env.CARILLON_DATABASE_URL ?? this.postgres.url);
    await session.connect();
    return session;
  }

  /** Runs a `carillon` command with this stack's settings. */
  carillon(args: string[], env: Env = {}) {
    return runCarillon(args, { ...this.env, ...env });
  }

  /** Stops it, and removes its data. */
  async stop() {
    await this.process?.stop();
    rmSync(this.data, { recursive: true, force: true, maxRetries: 10 });
  }
}

/** Starts a new stack, on a copy of the run's one new database where it can. */
export async function startFromTemplate(stack: Stack) {
  const template = process.env.TEST_CLUSTER;
  if (template && !stack.command && !process.env.TEST_COMMAND && !stack.env.CARILLON_DATABASE_URL) {
    cpSync(template, join(stack.data, 'postgres'), { recursive: true });
  }
  try {
    return await stack.start();
  } catch (error) {
    await stack.stop();
    throw error;
  }
}

/** Starts the built service (`npm test` builds it first). */
export function startStack(options?: StackOptions) {
  return startFromTemplate(new Stack(options));
}
