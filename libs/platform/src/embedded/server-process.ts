import type { ChildProcess } from 'node:child_process';
import { EventEmitter } from 'node:events';

const POLL_MS = 200;

/** What it takes to follow and stop a server. It emits `exit`. */
export type ServerProcess = EventEmitter & Pick<ChildProcess, 'pid' | 'exitCode' | 'signalCode' | 'kill'>;

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** A server that another program has started, so that only its being there can be known, and not its status. */
export class AdoptedProcess extends EventEmitter implements ServerProcess {
  exitCode: number | null = null;
  readonly signalCode = null;

  constructor(readonly pid: number) {
    super();
    const poll = setInterval(() => {
      if (isAlive(pid)) return;
      clearInterval(poll);
      this.emit('exit', (this.exitCode = 1));
    }, POLL_MS);
  }

  kill(signal?: NodeJS.Signals | number): boolean {
    return this.exitCode === null && isAlive(this.pid) && process.kill(this.pid, signal);
  }
}
