import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { SHORT_LIVED_SERVICE_FLAGS } from './short-lived.mjs';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The benchmarks start the service as a user would. */
const FLAGS = process.env.JEST_WORKER_ID ? SHORT_LIVED_SERVICE_FLAGS : [];

export type Env = Record<string, string | undefined>;

/** Polls until `probe` gives something truthy. Generous by default, since tests share a loaded machine. */
export async function waitFor<T>(probe: () => T | Promise<T>, what = 'a condition', timeoutMs = 100_000) {
  const deadline = Date.now() + timeoutMs;
  for (let delay = 20; ; delay = Math.min(delay * 1.4, 500)) {
    const value = await probe();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await sleep(delay);
  }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** An orphan that has ended stays a zombie wherever the first process collects none, as in many containers. */
export function isAlive(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** A process that a test started, with all that it and its children have printed. */
export class TestProcess {
  readonly child: ChildProcess;
  /** The exit status, or the signal that ended it. */
  readonly ended: Promise<number | string>;
  stdout = '';
  stderr = '';
  private readonly logLines: ReturnType<typeof JSON.parse>[] = [];

  constructor(command: string, args: string[], options: SpawnOptions = {}) {
    const child = (this.child = spawn(command, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'pipe'], ...options }));
    child.stdout?.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    createInterface(child.stdout!).on('line', (line) => {
      if (line.startsWith('{"level"') && line.endsWith('}')) this.logLines.push(JSON.parse(line));
    });
    child.stderr?.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    child.on('error', (error) => (this.stderr += error.message));
    this.ended = new Promise((resolve) => child.on('close', (status, signal) => resolve(signal ?? status!)));
  }

  get running() {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  /** The JSON log lines so far. */
  logs() {
    return this.logLines;
  }

  /** Waits for `pattern` on standard output, and fails with the output if the process ends first. */
  printed(pattern: RegExp) {
    return waitFor(() => {
      const match = pattern.exec(this.stdout);
      if (!match && !this.running) throw new Error(`The process ended early:\n${this.stdout}${this.stderr}`);
      return match;
    }, `${pattern} in the output`) as Promise<RegExpExecArray>;
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal);
    return this.ended;
  }
}

/** Starts the built `carillon` command (`TEST_COMMAND` names another build's), with no setting but those given. */
export function startCarillon(
  args: string[],
  env: Env = {},
  { command, ...options }: SpawnOptions & { command?: string } = {},
) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('CARILLON_'));
  // `npm test` must not be taken for `npm start`.
  const clean = { ...Object.fromEntries(inherited), npm_lifecycle_event: undefined };
  return new TestProcess(
    process.execPath,
    [...FLAGS, command ?? process.env.TEST_COMMAND ?? `${ROOT}bin/carillon.js`, ...args],
    {
      env: { ...clean, ...env },
      ...options,
    },
  );
}

/** Runs the built `carillon` command to its end. */
export async function runCarillon(args: string[], env: Env = {}) {
  const run = startCarillon(args, env);
  return { status: await run.ended, stdout: run.stdout, stderr: run.stderr };
}
