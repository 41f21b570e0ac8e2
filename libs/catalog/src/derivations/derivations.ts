import { Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { defineJob, hasEnded, isCurrent, Jobs, JobWatcher, Cancellation } from '#jobs';
import { Database, type Job, Settings } from '#platform';
import { Objects } from '../objects/objects.js';
import { type Failure, Refusal } from '../refusal.js';
import { digestOf } from '../storable.js';
import { EngineVersion } from './engine-version.js';
import type { Recipe, Source, StoredProduct } from './recipes.js';

export interface Derivation {
  source: Source;
  recipe: Recipe;
  /** Also keeps the result as a tone's rendition, unless the tone has changed by then. */
  keepAs?: { toneId: string; revision: number; name: string };
}

export const DERIVE = defineJob<Derivation>('derive', { shown: true });

export type Derived = StoredProduct & { jobId?: string };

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
  private readonly awaited = new Map<string, Promise<Derived>>();
  private readonly lookups: Counter<'kind' | 'outcome'>;

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    metrics: Registry,
    private readonly engine: EngineVersion,
    private readonly objects: Objects,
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
  make(tenantId: string, derivation: Derivation, uploads: Uint8Array[] = []): Promise<Derived> {
    const key = this.keyOf(derivation);
    const flight = `${tenantId} ${key}`;
    let result = this.awaited.get(flight);
    if (result) {
      this.count(derivation.recipe, 'shared');
      return result;
    }
    result = this.ensureJob(tenantId, key, derivation, 'interactive', uploads)
      .then((job) => (hasEnded(job) ? job : this.wait(job)))
      .then(resultOf)
      .finally(() => this.awaited.delete(flight));
    this.awaited.set(flight, result);
    return result;
  }

  /** Starts the job, or finds it, without waiting. */
  start(tenantId: string, derivation: Derivation, uploads: Uint8Array[] = []): Promise<Job> {
    return this.ensureJob(tenantId, this.keyOf(derivation), derivation, 'standard', uploads);
  }

  count({ kind }: Pick<Recipe, 'kind'>, outcome: CacheOutcome): void {
    this.lookups.inc({ kind, outcome });
  }

  private async wait(job: Job): Promise<Job> {
    await this.cancellation.promise(job.id);
    let last = job;
    const deadline = AbortSignal.timeout(this.settings.requestWaitSeconds * 1000);
    for await (last of this.watcher.watch(job.id, deadline)) if (last.error) break;
    return last;
  }

  private keyOf(derivation: Derivation): string {
    return digestOf([this.engine.value, derivation]);
  }

  private async ensureJob(
    tenantId: string,
    key: string,
    derivation: Derivation,
    lane: 'interactive' | 'standard',
    uploads: Uint8Array[],
  ): Promise<Job> {
    const found = await this.db.job.findUnique({ where: { tenantId_key: { tenantId, key } } });
    if (found && isCurrent(found)) {
      this.count(derivation.recipe, hasEnded(found) ? 'hit' : 'shared');
      if (lane === 'interactive' && found.lane !== lane && !hasEnded(found)) await this.jobs.promote(found.id);
      return found;
    }
    if (found) await this.db.job.deleteMany({ where: { id: found.id } });
    await this.jobs.assertRoom(tenantId, lane);
    await this.objects.put(uploads);
    const expiresAt = new Date(Date.now() + this.settings.resultTtlSeconds * 1000);
    const job = await this.jobs.start(DERIVE, { tenantId, key, lane, payload: derivation, expiresAt });
    // Another process added the same job a moment ago.
    if (!job) return this.ensureJob(tenantId, key, derivation, lane, uploads);
    this.count(derivation.recipe, 'miss');
    return job;
  }
}
