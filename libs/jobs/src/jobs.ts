import { Injectable } from '@nestjs/common';
import {
  currentRequestId,
  Database,
  errorCode,
  errorMessage,
  type Job,
  type Lane,
  Logger,
  type Prisma,
  Settings,
  storable,
} from '#platform';
import { WANTED_SECONDS } from './cancellation.js';
import { Dispatcher, HINT_SECONDS } from './dispatcher.js';
import { type JobKind, type NewJob, SHOWN_KINDS } from './job-kind.js';
import { hasEnded } from './job-watcher.js';
import { UNFINISHED } from './sql.js';
import { Turns } from './turns.js';

export type Transaction = Prisma.TransactionClient;

const DEADLOCK_TRIES = 4;

/** Imports may queue this many whole archives. */
const ARCHIVES_IN_BULK_LANE = 2;

/** An idle worker has taken a job by then, which saves giving it a turn. */
const PATIENCE_MS = 50;

export class QueueFullError extends Error {
  override name = 'QueueFullError';
  readonly code = 'limit-queue';
  readonly retryAfterSeconds = 5;
}

function isDeadlock(error: unknown): boolean {
  return errorCode(error) === 'P2034' || /deadlock detected|\b40P01\b/.test(errorMessage(error));
}

function rowOf<Payload extends object>(kind: JobKind<Payload>, job: NewJob<Payload>): Prisma.JobCreateManyInput {
  return { ...job, kind: kind.name, payload: storable(job.payload), requestId: currentRequestId() };
}

function queuedNow(): Pick<Job, 'state' | 'leaseUntil'> {
  return { state: 'queued', leaseUntil: new Date(Date.now() + HINT_SECONDS * 1000) };
}

/** False for a job that is past its time, and only waits to be swept away. */
export function isCurrent(job: Job): boolean {
  return !hasEnded(job) || (job.expiresAt !== null && job.expiresAt > new Date());
}

/** The job, if the tenant may see it. */
export function shownTo(tenantId: string, job: Job | null | undefined): Job | undefined {
  return job?.tenantId === tenantId && SHOWN_KINDS.has(job.kind) && isCurrent(job) ? job : undefined;
}

/** Adds jobs and leaves them to the reconciler, for a command that has no queue. Resolves to those that are new. */
export async function addJobs<Payload extends object>(
  tx: Transaction,
  kind: JobKind<Payload>,
  jobs: NewJob<Payload>[],
): Promise<Pick<Job, 'id' | 'tenantId' | 'lane'>[]> {
  if (jobs.length === 0) return [];
  const select = { id: true, tenantId: true, lane: true };
  return tx.job.createManyAndReturn({ data: jobs.map((job) => rowOf(kind, job)), skipDuplicates: true, select });
}

/** Promises work: a job is a row, committed together with whatever called for it. */
@Injectable()
export class Jobs {
  /** For each open transaction, the tenants' lanes that it has added to. */
  private readonly touched = new WeakMap<Transaction, Map<string, [string, Lane]>>();

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly log: Logger,
    private readonly dispatcher: Dispatcher,
    private readonly turns: Turns,
  ) {}

  /** A transaction whose jobs are enqueued once it commits. After a deadlock, `work` is run again. */
  async transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      const lanes = new Map<string, [string, Lane]>();
      try {
        const result = await this.db.$transaction((tx) => {
          this.touched.set(tx, lanes);
          return work(tx);
        });
        for (const [tenantId, lane] of lanes.values()) this.hurry(tenantId, lane);
        return result;
      } catch (error) {
        if (tries === DEADLOCK_TRIES || !isDeadlock(error)) throw error;
      }
    }
  }

  /** Resolves to the new jobs' ids. */
  async add<Payload extends object>(
    tx: Transaction,
    kind: JobKind<Payload>,
    added: NewJob<Payload> | NewJob<Payload>[],
  ): Promise<string[]> {
    const jobs = await addJobs(tx, kind, [added].flat());
    for (const { tenantId, lane } of jobs) this.touched.get(tx)?.set(`${tenantId} ${lane}`, [tenantId, lane]);
    return jobs.map(({ id }) => id);
  }

  /**
   * Adds one job outside a transaction. Undefined if the tenant has a job with its key. With `whileAwaited` it lasts
   * only while someone waits for it; see `Cancellation`.
   */
  async start<Payload extends object>(
    kind: JobKind<Payload>,
    added: NewJob<Payload>,
    { whileAwaited = false } = {},
  ): Promise<Job | undefined> {
    const isAwaited = added.lane === 'interactive';
    const wantedUntil = whileAwaited ? new Date(Date.now() + WANTED_SECONDS * 1000) : null;
    const data = { ...rowOf(kind, added), ...(isAwaited && queuedNow()), wantedUntil };
    const jobs = await this.db.job.createManyAndReturn({ data, skipDuplicates: true });
    if (isAwaited) await this.offerAwaited(jobs);
    else this.hurry(added.tenantId, added.lane);
    return jobs.at(0);
  }

  /** Someone now waits for a job that was started in the background. */
  async promote(id: string): Promise<void> {
    const promoted = await this.db.job.updateManyAndReturn({
      where: { id, state: { in: ['waiting', 'queued'] } },
      data: { lane: 'interactive', ...queuedNow() },
    });
    await this.offerAwaited(promoted);
  }

  /** A job that the tenant may follow. */
  async find(tenantId: string, id: string): Promise<Job | undefined> {
    return shownTo(tenantId, await this.db.job.findUnique({ where: { id } }));
  }

  /** Refuses more work while a tenant's lane is full. Other tenants, and its other lanes, are not affected. */
  async assertRoom(tenantId: string, lane: Lane): Promise<void> {
    const { maxQueuedJobs, maxImportEntries } = this.settings;
    const limit = lane === 'bulk' ? ARCHIVES_IN_BULK_LANE * maxImportEntries : maxQueuedJobs;
    const [{ count }] = await this.db.$queryRaw<{ count: number }[]>`
      SELECT count(*)::int FROM jobs
      WHERE tenant_id = ${tenantId}::uuid AND lane = ${lane}::"Lane" AND ${UNFINISHED}`;
    if (count >= limit) throw new QueueFullError(`The queue is full: the limit is ${limit} unfinished jobs`);
  }

  /** Enqueues a lane's next jobs now. If that fails, the reconciler does it later. */
  hurry(tenantId: string, lane: Lane): void {
    this.dispatcher.topUp(tenantId, lane).catch((error: unknown) => {
      this.log.debug({ reason: errorMessage(error) }, 'Jobs are left to the reconciler');
    });
  }

  private async offerAwaited(jobs: Job[]): Promise<void> {
    await this.dispatcher.offer(jobs);
    for (const job of jobs) setTimeout(() => this.turns.consider(job), PATIENCE_MS).unref();
  }
}
