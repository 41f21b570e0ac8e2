import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, Health, type Job, Notices } from '#platform';
import { JOB_CHANNEL } from './job-kind.js';

/** Notices can be lost, so the watched jobs are also read this often. */
const POLL_MS = 1000;

/** What a read found. There is no `job` if it has been removed. */
type Sighting = { job?: Job } | { error: unknown };

type Follower = (sighting: Sighting) => void;

function tell(followers: Iterable<Follower>, sighting: Sighting): void {
  for (const follower of followers) follower(sighting);
}

export function hasEnded({ state }: Pick<Job, 'state'>): boolean {
  return state === 'done' || state === 'failed';
}

/** Follows jobs from the API. However many follow however many jobs, it has one query under way at most. */
@Injectable()
export class JobWatcher implements OnModuleDestroy {
  private readonly followers = new Map<string, Set<Follower>>();
  /** Those who are owed a read. One who joins is told alone, or a crowd would cost the square of its size. */
  private due = new Map<string, Set<Follower>>();
  private subscription?: Promise<unknown>;
  private poll?: NodeJS.Timeout;
  private isReading = false;
  private stopped = false;

  constructor(
    private readonly db: Database,
    private readonly notices: Notices,
    private readonly health: Health,
  ) {}

  /** The job as it is now. All who ask while a query is under way share the next one. */
  async read(id: string): Promise<Job | undefined> {
    const sighting = await new Promise<Sighting>((resolve) => {
      this.owe(id, [resolve]);
      void this.readDue();
    });
    if ('error' in sighting) throw sighting.error;
    return sighting.job;
  }

  /** Yields the job whenever it may have changed, until it has ended or is gone, or `signal` aborts. */
  async *watch(id: string, signal: AbortSignal): AsyncGenerator<Job> {
    await (this.subscription ??= this.notices.listen(JOB_CHANNEL, (moved) => this.refresh([moved])));
    const unseen: Sighting[] = [];
    let wake = (): void => undefined;
    const interrupt = (): void => wake();
    const leave = this.follow(id, (sighting) => {
      unseen[0] = sighting;
      wake();
    });
    signal.addEventListener('abort', interrupt);
    try {
      while (!signal.aborted && !this.stopped) {
        const sighting = unseen.pop();
        if (!sighting) {
          await new Promise<void>((resolve) => (wake = resolve));
          continue;
        }
        if ('error' in sighting) throw sighting.error;
        if (sighting.job) yield sighting.job;
        if (!sighting.job || hasEnded(sighting.job)) return;
      }
    } finally {
      signal.removeEventListener('abort', interrupt);
      leave();
    }
  }

  /** The job as last seen: ended, unless `seconds` passed first, it met an outage, or it has been removed. */
  async wait(id: string, seconds: number): Promise<Job | undefined> {
    let last: Job | undefined;
    for await (last of this.watch(id, AbortSignal.timeout(Math.ceil(seconds * 1000)))) if (last.error) break;
    return last;
  }

  /** Ends every watch, so that none keeps the server from closing. */
  onModuleDestroy(): void {
    this.stopped = true;
    for (const followers of this.followers.values()) tell(followers, {});
  }

  private follow(id: string, follower: Follower): () => void {
    const followers = this.followers.get(id) ?? new Set();
    this.followers.set(id, followers.add(follower));
    this.poll ??= setInterval(() => this.readAll(), POLL_MS).unref();
    this.owe(id, [follower]);
    void this.readDue();
    return () => {
      followers.delete(follower);
      if (followers.size === 0) this.followers.delete(id);
    };
  }

  /** An outage is told from here, since the query under way may hang for as long as it lasts. */
  private readAll(): void {
    const error = this.health.outage();
    if (!error) return this.refresh(this.followers.keys());
    for (const followers of this.followers.values()) tell(followers, { error });
  }

  private refresh(ids: Iterable<string>): void {
    for (const id of ids) this.owe(id, this.followers.get(id) ?? []);
    void this.readDue();
  }

  private owe(id: string, followers: Iterable<Follower>): void {
    for (const follower of followers) this.due.set(id, (this.due.get(id) ?? new Set()).add(follower));
  }

  private async readDue(): Promise<void> {
    if (this.isReading) return;
    this.isReading = true;
    while (this.due.size > 0) {
      const { due } = this;
      this.due = new Map();
      try {
        const found = await this.db.job.findMany({ where: { id: { in: [...due.keys()] } } });
        const jobs = new Map(found.map((job) => [job.id, job]));
        for (const [id, followers] of due) tell(followers, { job: jobs.get(id) });
      } catch (error) {
        for (const followers of due.values()) tell(followers, { error });
      }
    }
    this.isReading = false;
  }
}
