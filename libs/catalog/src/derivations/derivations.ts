import { Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { Cancellation, defineJob, hasEnded, isCurrent, Jobs, JobWatcher, wasAbandoned } from '#jobs';
import { Database, type Job, Settings } from '#platform';
import { type ObjectRef, Objects } from '../objects/objects.js';
import { type Failure, Refusal } from '../refusal.js';
import { digestOf } from '../storable.js';
import { effortOf } from './effort.js';
import { EngineVersion } from './engine-version.js';
import type { Recipe, Source, StoredProduct } from './recipes.js';
import { ResultSpace } from './result-space.js';

export interface Derivation {
  source: Source;
  recipe: Recipe;
  /** Also keeps the result as a tone's rendition, unless the tone has changed by then. */
  keepAs?: { toneId: string; revision: number; name: string };
}

export const DERIVE = defineJob<Derivation>('derive', { shown: true });

export type Derived = StoredProduct & { jobId?: string };

/** What a running job has made so far. `pieces` are keys in the store, and a new try at the job has other keys. */
export interface Beginning extends Pick<StoredProduct, 'mediaType' | 'report'> {
  pieces: string[];
}

export type Unfinished = Beginning & { jobId: string; fileName?: string; otherNames?: string[] };

/** Someone who waits for a result. */
export interface Waiter {
  /** Gives the signal that aborts when they stop waiting. A job that nobody waits for is stopped. */
  gone?: () => AbortSignal;
  /** Hears of the start of audio while the rest is being made, and of each time that there is more. */
  onGrowth?: (unfinished: Unfinished) => void;
}

/** A file that came with a request. One without `content` went to the store as it arrived. */
export type OneOffUpload = ObjectRef & { content?: Uint8Array };

/** A result to make, and the files that were sent for it. */
interface Order {
  tenantId: string;
  key: string;
  derivation: Derivation;
  uploads: OneOffUpload[];
}

type CacheOutcome = 'hit' | 'shared' | 'miss';

/** What a job made. Throws its refusal, or that it has not finished. */
export function resultOf(job: Job | undefined): Derived {
  if (job?.state === 'done') return { ...(job.result as unknown as StoredProduct), jobId: job.id };
  if (job?.error) throw Refusal.from(job.error as Failure);
  throw new Refusal('job-pending', 'The result is not made yet; ask again');
}

/**
 * Results made on request. A job's key is the hash of source, options and engine version, so equal requests share one
 * job, and the finished job is the cache entry until it expires.
 */
@Injectable()
export class Derivations {
  private readonly ordering = new Map<string, Promise<Job>>();
  private readonly lookups: Counter<'kind' | 'outcome'>;

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    metrics: Registry,
    private readonly engine: EngineVersion,
    private readonly objects: Objects,
    private readonly space: ResultSpace,
    private readonly jobs: Jobs,
    private readonly watcher: JobWatcher,
    private readonly cancellation: Cancellation,
  ) {
    this.lookups = new Counter({
      name: 'carillon_cache_requests_total',
      help: 'Requests for a result: found stored (hit), joined to a job under way (shared), or given a job (miss).',
      labelNames: ['kind', 'outcome'],
      registers: [metrics],
    });
  }

  /** Makes a result ahead of background work, and waits for it. `uploads` are stored if a job needs them. */
  async make(
    tenantId: string,
    derivation: Derivation,
    uploads: OneOffUpload[] = [],
    waiter: Waiter = {},
  ): Promise<Derived> {
    const order = { tenantId, key: this.keyOf(derivation), derivation, uploads };
    for (;;) {
      const job = await this.awaitedJob(order).finally(() => this.letGo(order));
      const last = hasEnded(job) ? job : await this.wait(job, waiter);
      // The waiter before may have hung up just as this one came.
      if (!wasAbandoned(last)) return resultOf(last);
    }
  }

  /** Starts the job, or finds it, without waiting. */
  start(tenantId: string, derivation: Derivation, uploads: OneOffUpload[] = []): Promise<Job> {
    const order = { tenantId, key: this.keyOf(derivation), derivation, uploads };
    return this.ensureJob(order, 'standard').finally(() => this.letGo(order));
  }

  count({ kind }: Pick<Recipe, 'kind'>, outcome: CacheOutcome): void {
    this.lookups.inc({ kind, outcome });
  }

  private keyOf(derivation: Derivation): string {
    return digestOf([this.engine.value, derivation]);
  }

  /** From here on only a job keeps the uploads. If this fails, they go after their grace period. */
  private letGo({ uploads }: Order): Promise<void> {
    return this.objects.letGo(uploads).catch(() => undefined);
  }

  /** Equal requests that come together ask the database once. */
  private awaitedJob(order: Order): Promise<Job> {
    const flight = `${order.tenantId} ${order.key}`;
    let job = this.ordering.get(flight);
    if (job) this.count(order.derivation.recipe, 'shared');
    job ??= this.ensureJob(order, 'interactive').finally(() => this.ordering.delete(flight));
    this.ordering.set(flight, job);
    return job;
  }

  /** The job as last seen: ended, unless it met an outage or showed nothing new for too long. */
  private async wait(job: Job, { gone, onGrowth }: Waiter): Promise<Job> {
    const hungUp = gone?.();
    const over = new AbortController();
    const end = (): void => over.abort();
    const patience = setTimeout(end, this.settings.requestWaitSeconds * 1000);
    const leave = this.cancellation.waitFor(job.id);
    hungUp?.addEventListener('abort', end);
    let [last, newest] = [job, ''];
    try {
      hungUp?.throwIfAborted();
      for await (last of this.watcher.watch(job.id, over.signal)) {
        if (last.error) break;
        const beginning = last.state === 'running' && (last.result as Beginning | null);
        if (!onGrowth || !beginning || beginning.pieces.join() === newest) continue;
        newest = beginning.pieces.join();
        patience.refresh();
        onGrowth({ ...beginning, jobId: job.id });
      }
      hungUp?.throwIfAborted();
      // The request is told to ask again, so the job has to be there when it does.
      if (over.signal.aborted) await this.cancellation.promise(job.id);
      return last;
    } finally {
      clearTimeout(patience);
      hungUp?.removeEventListener('abort', end);
      leave({ hasEnded: hasEnded(last) });
    }
  }

  private async ensureJob(order: Order, lane: 'interactive' | 'standard'): Promise<Job> {
    const { tenantId, key, derivation } = order;
    const found = await this.db.job.findUnique({ where: { tenantId_key: { tenantId, key } } });
    // What failed for the want of a program or a file is tried again, since that may have been supplied.
    const lackedSomething = ['missing-ffmpeg', 'object-missing'].includes((found?.error as Failure | null)?.code ?? '');
    if (found && isCurrent(found) && !lackedSomething) {
      if (lane === 'interactive' && found.lane !== lane && !hasEnded(found)) await this.jobs.promote(found.id);
      const hasJustEnded = lane !== 'interactive' && found.wantedUntil && !(await this.cancellation.promise(found.id));
      if (hasJustEnded && !hasEnded(found)) return this.ensureJob(order, lane);
      this.count(derivation.recipe, hasEnded(found) ? 'hit' : 'shared');
      return found;
    }
    if (found) await this.db.job.deleteMany({ where: { id: found.id } });
    const job = await this.addJob(order, lane);
    // Another process added the same job a moment ago.
    if (!job) return this.ensureJob(order, lane);
    this.count(derivation.recipe, 'miss');
    return job;
  }

  private async addJob(
    { tenantId, key, derivation, uploads }: Order,
    lane: 'interactive' | 'standard',
  ): Promise<Job | undefined> {
    const bytes = uploads.reduce((sum, upload) => sum + upload.bytes, 0);
    await this.jobs.assertRoom(tenantId, lane);
    await this.space.admit(tenantId, bytes);
    await this.objects.put(
      uploads.flatMap(({ content }) => content ?? []),
      { oneOff: true },
    );
    const expiresAt = new Date(Date.now() + this.settings.resultTtlSeconds * 1000);
    const effort = effortOf(derivation.recipe, bytes);
    const job = { tenantId, key, lane, effort, bytes, payload: derivation, expiresAt };
    return this.jobs.start(DERIVE, job, { whileAwaited: lane === 'interactive' });
  }
}
