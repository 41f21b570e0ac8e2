import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { asOutage, causeOf, Database, Logger, Settings } from '#platform';
import { TENANT_WINDOW } from '../dispatcher.js';
import type { JobFailure } from '../job-kind.js';
import { type ClaimedJob, JobLeases, LeaseLostError } from '../job-leases.js';
import { Jobs } from '../jobs.js';
import { Housekeeping } from './housekeeping.js';
import { ErrorReader, JobHandlers, type RunningJob } from './job-handlers.js';

/** Workers are killed for reasons that are no job's fault, so this bound is far above that on faults. */
const MOST_INTERRUPTIONS = 10;
const FIRST_DELAY_SECONDS = 0.5;
const LONGEST_DELAY_SECONDS = 15;
const PROGRESS_EVERY_MS = 500;
/** Renewing is also how a worker learns that a job has been cancelled. */
const RENEW_SECONDS = 1;
const CLAIMS_PER_TOP_UP = TENANT_WINDOW / 4;

type Outcome = 'done' | 'refused' | 'failed' | 'retried' | 'abandoned';

/** Doubles with each try. The jitter keeps jobs that met one outage from all coming back together. */
function backoffSeconds(attempts: number): number {
  return Math.min(FIRST_DELAY_SECONDS * 2 ** (attempts - 1), LONGEST_DELAY_SECONDS) * (0.5 + Math.random() / 2);
}

/** Runs a job from its claim to its end: bad input fails once, a fault a few times, and an outage is waited out. */
@Injectable()
export class JobRunner implements BeforeApplicationShutdown {
  private readonly inHand = new Map<ClaimedJob, AbortController>();
  private readonly aside = new Set<Promise<void>>();
  private readonly claimsSinceTopUp = new Map<string, number>();
  private readonly outcomes: Counter<'kind' | 'outcome'>;

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly log: Logger,
    private readonly jobs: Jobs,
    private readonly leases: JobLeases,
    private readonly handlers: JobHandlers,
    private readonly errors: ErrorReader,
    housekeeping: Housekeeping,
    metrics: Registry,
  ) {
    housekeeping.every(Math.min(RENEW_SECONDS, settings.jobLockSeconds / 3), 'Renewing leases', () =>
      this.renewLeases(),
    );
    this.outcomes = new Counter({
      name: 'carillon_jobs_total',
      help: 'Tries at jobs, by how they ended.',
      labelNames: ['kind', 'outcome'],
      registers: [metrics],
    });
  }

  async run(claimed: ClaimedJob): Promise<void> {
    const ownPlaces = this.handlers.get(claimed.kind)?.ownPlaces;
    if (ownPlaces === undefined) return this.seeThrough(claimed);
    const taken = [...this.inHand.keys()].filter(({ kind }) => kind === claimed.kind).length;
    if (taken >= ownPlaces) return this.leases.postpone(claimed, FIRST_DELAY_SECONDS);
    const aside = this.seeThrough(claimed).finally(() => this.aside.delete(aside));
    this.aside.add(aside);
  }

  /** Stops the jobs in hand, which go back to wait for another worker. */
  handBackAll(): void {
    for (const stop of this.inHand.values()) stop.abort();
  }

  /** The consumers have closed, so only jobs with places of their own are left. */
  async beforeApplicationShutdown(): Promise<void> {
    this.handBackAll();
    await Promise.all(this.aside);
  }

  private async seeThrough(claimed: ClaimedJob): Promise<void> {
    const { id, kind, attempts } = claimed;
    const stop = new AbortController();
    const startedAt = performance.now();
    this.inHand.set(claimed, stop);
    this.keepWindowFull(claimed);
    let outcome: Outcome = 'abandoned';
    try {
      outcome = await this.attempt(claimed, stop.signal);
    } catch (error) {
      // The job's lease runs out, and the reconciler offers it again.
      if (!(error instanceof LeaseLostError)) this.log.warn({ err: error, jobId: id }, 'Job was left');
    } finally {
      this.inHand.delete(claimed);
    }
    this.outcomes.inc({ kind, outcome });
    this.log.info({ jobId: id, kind, attempts, outcome, ms: Math.round(performance.now() - startedAt) }, 'Job');
  }

  private async attempt(claimed: ClaimedJob, signal: AbortSignal): Promise<Outcome> {
    const job = this.describe(claimed, signal);
    if (claimed.interruptions >= MOST_INTERRUPTIONS) {
      const message = `The job was taken by ${MOST_INTERRUPTIONS} workers in turn, and each vanished`;
      await this.giveUp(claimed, job, { code: 'job-interrupted', message });
      return 'failed';
    }
    const handler = this.handlers.get(claimed.kind);
    if (!handler) {
      // During an upgrade, a newer worker will know it.
      await this.leases.postpone(claimed, LONGEST_DELAY_SECONDS);
      return 'retried';
    }
    try {
      await handler.run(job);
      await job.finish();
      return 'done';
    } catch (error) {
      if (error instanceof LeaseLostError) throw error;
      return this.recover(claimed, job, error);
    }
  }

  private async recover(claimed: ClaimedJob, job: RunningJob<unknown>, error: unknown): Promise<Outcome> {
    if (job.signal.aborted) {
      await this.leases.postpone(claimed, 0);
      return 'retried';
    }
    const refusal = this.errors.refusalOf(error);
    if (refusal) {
      await this.giveUp(claimed, job, refusal);
      return 'refused';
    }
    const outage = asOutage(error);
    if (outage) {
      this.log.warn({ jobId: claimed.id, service: outage.service, cause: causeOf(outage) }, 'Job met an outage');
      const failure = { code: outage.code, message: outage.message };
      await this.leases.postpone(claimed, backoffSeconds(claimed.attempts), { outage: failure });
      return 'retried';
    }
    this.log.error({ err: error, jobId: claimed.id, kind: claimed.kind }, 'Job met a fault');
    if (job.isLastTry) {
      await this.giveUp(claimed, job, this.errors.faultOf(error));
      return 'failed';
    }
    await this.leases.postpone(claimed, backoffSeconds(claimed.failures + 1), { fault: true });
    return 'retried';
  }

  private giveUp(claimed: ClaimedJob, job: RunningJob<unknown>, failure: JobFailure): Promise<void> {
    return this.jobs.transaction(async (tx) => {
      await this.leases.fail(tx, claimed, failure);
      await this.handlers.get(claimed.kind)?.giveUp?.(tx, job, failure);
    });
  }

  private describe(claimed: ClaimedJob, signal: AbortSignal): RunningJob<unknown> {
    const { id, tenantId, lane, effort, payload, result: resultSoFar, attempts, failures } = claimed;
    let finished = false;
    let reported = { fraction: 0, at: performance.now() };
    return {
      id,
      tenantId,
      lane,
      effort,
      payload,
      resultSoFar,
      attempts,
      signal,
      isLastTry: failures + 1 >= this.settings.jobTries,
      progress: (fraction) => {
        if (fraction <= reported.fraction || performance.now() - reported.at < PROGRESS_EVERY_MS) return;
        reported = { fraction, at: performance.now() };
        this.leases.mark(this.db, claimed, { progress: fraction }).catch(() => undefined);
      },
      checkpoint: (step) =>
        typeof step === 'function'
          ? this.jobs.transaction(async (tx) => this.leases.mark(tx, claimed, await step(tx)))
          : this.leases.mark(this.db, claimed, step),
      finish: async (write, result) => {
        if (finished) return;
        if (write) {
          await this.jobs.transaction(async (tx) => {
            await this.leases.complete(tx, claimed, result);
            await write(tx);
          });
        } else {
          await this.leases.complete(this.db, claimed, result);
        }
        finished = true;
      },
    };
  }

  /** Refills the tenant's place in the queue a few jobs at a time; the reconciler alone would be too slow. */
  private keepWindowFull({ tenantId, lane }: ClaimedJob): void {
    if (lane === 'interactive') return;
    const key = `${tenantId} ${lane}`;
    const claims = ((this.claimsSinceTopUp.get(key) ?? 0) + 1) % CLAIMS_PER_TOP_UP;
    this.claimsSinceTopUp.set(key, claims);
    if (claims === 0) this.jobs.hurry(tenantId, lane);
  }

  private async renewLeases(): Promise<void> {
    if (this.inHand.size === 0) return;
    for (const lost of await this.leases.renew([...this.inHand.keys()])) this.inHand.get(lost)?.abort();
  }
}
