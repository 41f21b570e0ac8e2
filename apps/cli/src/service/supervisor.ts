import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage, packagePath, SetupError, type Environment, type Logger } from '#platform';
import type { ServerProcess, Settings } from '#platform';
import { httpUrl } from './banner.js';
import { fallsSilent } from './liveness.js';
import type { ReadyMessage } from './part.js';

/** Left to itself, glibc raises both after a large job, and then keeps hundreds of megabytes that are free. */
const ALLOCATOR = { MALLOC_MMAP_THRESHOLD_: '1048576', MALLOC_TRIM_THRESHOLD_: '4194304' };

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 8000;

/** A process that lasted this long did not die of its own start, so it is restarted at once. */
const STEADY_MS = 10_000;

/** Time for a part to report that its own shutdown deadline has passed. */
const KILL_MARGIN_MS = 2000;

/** The least time that a part is given to start in. */
const START_MS = 120_000;

async function ended(child: ServerProcess): Promise<string> {
  if (child.exitCode === null && child.signalCode === null) await once(child, 'exit');
  return child.signalCode ?? `status ${child.exitCode}`;
}

/** Starts the processes of `carillon serve`, starts them again when they die or hang, and stops them. */
export class Supervisor {
  private readonly parts = new Set<ChildProcess>();
  private stopped = false;

  constructor(
    private readonly log: Logger,
    private readonly settings: Settings,
  ) {}

  /** Runs `carillon api` or `carillon worker`, and resolves to its address once it works. */
  async run(role: 'api' | 'worker', env: Environment, portVariable: string): Promise<string> {
    const { child, url } = await this.startPart(role, env);
    // Port 0 is picked once: a restarted process keeps the address that has been printed.
    const pinned = { ...env, [portVariable]: new URL(url).port || '80' };
    void this.keepAlive(role, child, async () => (await this.startPart(role, pinned)).child);
    return url;
  }

  async keepAlive(name: string, first: ServerProcess, restart: () => Promise<ServerProcess>): Promise<void> {
    let child: ServerProcess | undefined = first;
    let delay = FIRST_RETRY_MS;
    for (;;) {
      const since = Date.now();
      const end = child && (await ended(child));
      delay = child && Date.now() - since > STEADY_MS ? FIRST_RETRY_MS : Math.min(delay * 2, LONGEST_RETRY_MS);
      // Ctrl-C reaches the children too, and one may be gone before this process hears of it.
      await sleep(delay);
      if (this.stopped) return;
      if (end) this.log.error({ process: name, end }, 'A process ended, and is being started again');
      child = await restart().catch((error: unknown) => {
        if (!this.stopped) this.log.error({ process: name, reason: errorMessage(error) }, 'A process did not start');
        return undefined;
      });
    }
  }

  async stopParts(patienceMs: number): Promise<void> {
    this.stopped = true;
    const parts = [...this.parts];
    for (const part of parts) part.kill('SIGTERM');
    const timer = setTimeout(() => parts.forEach((part) => part.kill('SIGKILL')), patienceMs + KILL_MARGIN_MS);
    await Promise.all(parts.map(ended));
    clearTimeout(timer);
  }

  /** A process that cannot answer cannot act on SIGTERM either. */
  private killSilent(role: string, child: ChildProcess): void {
    this.log.error({ process: role }, 'A process does not answer, and is being killed');
    child.kill('SIGKILL');
  }

  private startPart(role: string, env: Environment): Promise<ReadyMessage & { child: ChildProcess }> {
    const child = fork(packagePath('bin', 'carillon.js'), [role], { env: { ...ALLOCATOR, ...process.env, ...env } });
    this.parts.add(child);
    const patienceMs = this.settings.unresponsiveSeconds * 1000;
    const starting = setTimeout(() => this.killSilent(role, child), Math.max(START_MS, patienceMs)).unref();
    return new Promise((resolve, reject) => {
      child.once('message', ({ url }: ReadyMessage) => {
        clearTimeout(starting);
        const address = httpUrl(this.settings.host, new URL(url).port || 80);
        void fallsSilent(address, patienceMs, () => this.parts.has(child) && !this.stopped).then(
          (isSilent) => isSilent && this.killSilent(role, child),
        );
        resolve({ child, url });
      });
      child.on('error', reject);
      child.once('exit', (status, signal) => {
        clearTimeout(starting);
        this.parts.delete(child);
        reject(new SetupError(`The ${role} process ended (${signal ?? `status ${status}`}) before it was ready`));
      });
    });
  }
}
