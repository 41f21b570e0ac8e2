import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { type Job, Platform } from '#platform';
import { JOB_CHANNEL } from './job-kind.js';

/** Notices can be lost, so a watched job is also read this often. */
const POLL_MS = 1000;

export function hasEnded({ state }: Pick<Job, 'state'>): boolean {
  return state === 'done' || state === 'failed';
}

/** Follows jobs from the API. */
@Injectable()
export class JobWatcher implements OnModuleDestroy {
  private readonly alarms = new Map<string, Set<() => void>>();
  private subscription?: Promise<unknown>;
  private stopped = false;

  constructor(private readonly platform: Platform) {}

  /** Yields the job whenever it may have changed, until it has ended or is gone, or `signal` aborts. */
  async *watch(id: string, signal: AbortSignal): AsyncGenerator<Job> {
    let isDue: boolean;
    let wake = (): void => undefined;
    const alarm = (): void => {
      isDue = true;
      wake();
    };
    const alarms = this.alarms.get(id) ?? new Set();
    this.alarms.set(id, alarms.add(alarm));
    signal.addEventListener('abort', alarm);
    const poll = setInterval(alarm, POLL_MS);
    try {
      await (this.subscription ??= this.platform.notices.listen(JOB_CHANNEL, (moved) => this.ring(moved)));
      while (!signal.aborted && !this.stopped) {
        isDue = false;
        const outage = this.platform.health.outage();
        if (outage) throw outage;
        const job = await this.platform.db.job.findUnique({ where: { id } });
        if (job) yield job;
        if (!job || hasEnded(job)) return;
        if (!isDue) await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      clearInterval(poll);
      signal.removeEventListener('abort', alarm);
      alarms.delete(alarm);
      if (alarms.size === 0) this.alarms.delete(id);
    }
  }

  /** The job as last seen: ended, unless `seconds` passed first, it met an outage, or it has been removed. */
  async wait(id: string, seconds: number): Promise<Job | undefined> {
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), seconds * 1000);
    let last: Job | undefined;
    try {
      for await (last of this.watch(id, deadline.signal)) if (last.error) break;
    } finally {
      clearTimeout(timer);
    }
    return last;
  }

  /** Ends every watch, so that none keeps the server from closing. */
  onModuleDestroy(): void {
    this.stopped = true;
    for (const id of this.alarms.keys()) this.ring(id);
  }

  private ring(id: string): void {
    for (const alarm of this.alarms.get(id) ?? []) alarm();
  }
}
