import { Injectable } from '@nestjs/common';
import { Database, type Job, Prisma, Settings, storableJson } from '#platform';
import { JOB_CHANNEL, type JobFailure, type Party } from './job-kind.js';
import type { Transaction } from './jobs.js';
import { after } from './sql.js';

export type ClaimedJob = Party &
  Pick<
    Job,
    'id' | 'kind' | 'payload' | 'result' | 'attempts' | 'failures' | 'interruptions' | 'requestId' | 'expiresAt'
  >;

/** How far a job has come. */
export interface Checkpoint {
  /** From 0 to 1. */
  progress: number;
  /** What it has to show so far. */
  result?: object;
}

/** A fault of the worker's may have passed by then, so an equal request tries afresh. */
const FAULT_TTL_SECONDS = 300;
const EXPIRY_BATCH = 5000;

/** The job has been cancelled or taken over, and whatever this worker made of it is void. */
export class LeaseLostError extends Error {
  override name = 'LeaseLostError';

  constructor({ id }: ClaimedJob) {
    super(`Job ${id} has been cancelled or taken over`);
  }
}

/** Each claim raises `attempts`, which fences off every earlier holder. */
function held({ id, attempts }: ClaimedJob): Prisma.Sql {
  return Prisma.sql`id = ${id}::uuid AND attempts = ${attempts} AND state IN ('queued', 'running')`;
}

/** A worker's side of the jobs table: taking a job, keeping it, and ending it once. */
@Injectable()
export class JobLeases {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
  ) {}

  /** Undefined if the job is gone, or someone else has it. */
  claim(id: string): Promise<ClaimedJob | undefined> {
    return this.take(Prisma.sql`id = ${id}::uuid AND state = 'queued'`);
  }

  /** Takes the oldest job of a party, whether or not it has reached a queue. */
  claimFor({ tenantId, lane, effort }: Party): Promise<ClaimedJob | undefined> {
    const oldest = (condition: Prisma.Sql): Prisma.Sql => Prisma.sql`(
      SELECT id FROM jobs
      WHERE tenant_id = ${tenantId}::uuid AND lane = ${lane}::"Lane" AND effort = ${effort}::"Effort" AND ${condition}
      ORDER BY run_at LIMIT 1 FOR UPDATE SKIP LOCKED)`;
    const due = Prisma.sql`state = 'waiting' AND run_at <= now()`;
    return this.take(Prisma.sql`id = COALESCE(${oldest(Prisma.sql`state = 'queued'`)}, ${oldest(due)})`);
  }

  /** Extends the leases of jobs in hand. Resolves to those that have been cancelled or taken over. */
  async renew(jobs: ClaimedJob[]): Promise<ClaimedJob[]> {
    const rows = await this.db.$queryRaw<{ id: string; attempts: number }[]>`
      WITH mine AS (
        SELECT * FROM unnest(${jobs.map(({ id }) => id)}::uuid[], ${jobs.map(({ attempts }) => attempts)}::int[])
          AS mine(id, attempts)
      ), renewed AS (
        UPDATE jobs SET state = 'running', lease_until = ${this.leaseEnd} WHERE id = ANY(ARRAY(
          SELECT id FROM jobs JOIN mine USING (id, attempts) WHERE state IN ('queued', 'running')
          FOR UPDATE OF jobs SKIP LOCKED
        ))
      )
      SELECT id, mine.attempts FROM jobs JOIN mine USING (id) WHERE jobs.attempts > mine.attempts`;
    return jobs.filter((job) => rows.some(({ id, attempts }) => id === job.id && attempts === job.attempts));
  }

  /** Throws `LeaseLostError` unless the job is still in hand, and keeps it so until `tx` ends. */
  async mark(tx: Transaction, job: ClaimedJob, { progress, result }: Checkpoint): Promise<void> {
    const moved = await tx.$executeRaw`
      WITH moved AS (
        UPDATE jobs SET progress = GREATEST(progress, ${progress}::float8), result = COALESCE(${result ? storableJson(result) : null}::jsonb, result)
        WHERE ${held(job)} RETURNING id
      )
      SELECT pg_notify(${JOB_CHANNEL}, id::text) FROM moved`;
    if (moved === 0) throw new LeaseLostError(job);
  }

  async complete(tx: Transaction, job: ClaimedJob, result?: object): Promise<void> {
    const change = job.expiresAt
      ? Prisma.sql`UPDATE jobs SET state = 'done', progress = 1, lease_until = NULL, wanted_until = NULL,
          result = ${storableJson(result ?? null)}::jsonb, expires_at = ${after(this.settings.resultTtlSeconds)}`
      : Prisma.sql`DELETE FROM jobs`;
    await this.end(tx, job, change);
  }

  async fail(tx: Transaction, job: ClaimedJob, failure: JobFailure): Promise<void> {
    const { resultTtlSeconds } = this.settings;
    const ttl = failure.code.startsWith('job-') ? Math.min(FAULT_TTL_SECONDS, resultTtlSeconds) : resultTtlSeconds;
    const change = Prisma.sql`
      UPDATE jobs SET state = 'failed', lease_until = NULL, wanted_until = NULL, error = ${storableJson(failure)}::jsonb,
        expires_at = ${after(ttl)}, key = ${job.expiresAt && !failure.isPassing ? Prisma.sql`key` : Prisma.sql`NULL`}`;
    await this.end(tx, job, change);
  }

  /** Hands a job back, to be tried again after a while. A `fault` counts against it; an `outage` is told to waiters. */
  async postpone(job: ClaimedJob, seconds: number, why: { fault?: boolean; outage?: JobFailure } = {}): Promise<void> {
    const change = Prisma.sql`
      UPDATE jobs SET state = 'waiting', lease_until = NULL, run_at = ${after(seconds)},
        failures = failures + ${why.fault ? 1 : 0}, error = ${why.outage ? storableJson(why.outage) : null}::jsonb`;
    await this.end(this.db, job, change);
  }

  async removeExpired(): Promise<void> {
    await this.db.$executeRaw`
      DELETE FROM jobs WHERE id = ANY(ARRAY(
        SELECT id FROM jobs WHERE expires_at < now() AND state IN ('done', 'failed')
        LIMIT ${EXPIRY_BATCH} FOR UPDATE SKIP LOCKED
      ))`;
  }

  private async take(which: Prisma.Sql): Promise<ClaimedJob | undefined> {
    const [job] = await this.db.$queryRaw<ClaimedJob[]>`
      UPDATE jobs SET state = 'running', attempts = attempts + 1, error = NULL, lease_until = ${this.leaseEnd}
      WHERE ${which}
      RETURNING id, tenant_id AS "tenantId", kind, lane::text, effort::text, payload, result, attempts, failures,
        interruptions, request_id AS "requestId", expires_at AS "expiresAt"`;
    return job;
  }

  private get leaseEnd(): Prisma.Sql {
    return after(this.settings.jobLockSeconds);
  }

  /** NOTIFY serialises commits, and nobody waits on a bulk job that is not kept, so those end in silence. */
  private async end(tx: Transaction, job: ClaimedJob, change: Prisma.Sql): Promise<void> {
    const ended = await tx.$executeRaw`
      WITH ended AS (${change} WHERE ${held(job)} RETURNING id, lane, expires_at)
      SELECT CASE WHEN lane <> 'bulk' OR expires_at IS NOT NULL THEN pg_notify(${JOB_CHANNEL}, id::text) END FROM ended`;
    if (ended === 0) throw new LeaseLostError(job);
  }
}
