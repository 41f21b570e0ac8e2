import { Injectable } from '@nestjs/common';
import { type Job, Platform, Prisma, storableJson } from '#platform';
import { JOB_CHANNEL, type JobFailure } from './job-kind.js';
import type { Transaction } from './jobs.js';

export type ClaimedJob = Pick<
  Job,
  'id' | 'tenantId' | 'kind' | 'lane' | 'payload' | 'attempts' | 'failures' | 'interruptions' | 'expiresAt'
>;

/** A fault of the worker's may have passed by then, so an equal request tries afresh. */
const FAULT_TTL_SECONDS = 300;
const EXPIRY_BATCH = 5000;

/** Another worker has taken the job over, and whatever this one made is void. */
export class LeaseLostError extends Error {
  override name = 'LeaseLostError';
}

function after(seconds: number): Prisma.Sql {
  return Prisma.sql`now() + ${seconds}::float8 * interval '1 second'`;
}

/** Each claim raises `attempts`, which fences off every earlier holder. */
function held({ id, attempts }: ClaimedJob): Prisma.Sql {
  return Prisma.sql`id = ${id}::uuid AND attempts = ${attempts} AND state IN ('queued', 'running')`;
}

/** A worker's side of the jobs table: taking a job, keeping it, and ending it once. */
@Injectable()
export class JobLeases {
  constructor(private readonly platform: Platform) {}

  /** Undefined if the job is gone, or someone else has it. */
  async claim(id: string): Promise<ClaimedJob | undefined> {
    const [job] = await this.platform.db.$queryRaw<ClaimedJob[]>`
      UPDATE jobs SET state = 'running', attempts = attempts + 1, error = NULL, lease_until = ${this.leaseEnd}
      WHERE id = ${id}::uuid AND state = 'queued'
      RETURNING id, tenant_id AS "tenantId", kind, lane::text, payload, attempts, failures, interruptions,
        expires_at AS "expiresAt"`;
    return job;
  }

  /** Extends the leases of jobs in hand. Resolves to those that another worker has claimed meanwhile. */
  async renew(jobs: ClaimedJob[]): Promise<ClaimedJob[]> {
    const rows = await this.platform.db.$queryRaw<{ id: string; attempts: number }[]>`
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

  async reportProgress(job: ClaimedJob, progress: number): Promise<void> {
    await this.platform.db.$executeRaw`
      WITH moved AS (UPDATE jobs SET progress = ${progress} WHERE ${held(job)} RETURNING id)
      SELECT pg_notify(${JOB_CHANNEL}, id::text) FROM moved`;
  }

  async complete(tx: Transaction, job: ClaimedJob, result?: object): Promise<void> {
    const change = job.expiresAt
      ? Prisma.sql`UPDATE jobs SET state = 'done', progress = 1, lease_until = NULL,
          result = ${storableJson(result ?? null)}::jsonb, expires_at = ${after(this.platform.settings.resultTtlSeconds)}`
      : Prisma.sql`DELETE FROM jobs`;
    await this.end(tx, job, change);
  }

  async fail(tx: Transaction, job: ClaimedJob, failure: JobFailure): Promise<void> {
    const { resultTtlSeconds } = this.platform.settings;
    const ttl = failure.code.startsWith('job-') ? Math.min(FAULT_TTL_SECONDS, resultTtlSeconds) : resultTtlSeconds;
    const change = Prisma.sql`
      UPDATE jobs SET state = 'failed', lease_until = NULL, error = ${storableJson(failure)}::jsonb,
        expires_at = ${after(ttl)}, key = ${job.expiresAt ? Prisma.sql`key` : Prisma.sql`NULL`}`;
    await this.end(tx, job, change);
  }

  /** Hands a job back, to be tried again after a while. A `fault` counts against it; an `outage` is told to waiters. */
  async postpone(job: ClaimedJob, seconds: number, why: { fault?: boolean; outage?: JobFailure } = {}): Promise<void> {
    const change = Prisma.sql`
      UPDATE jobs SET state = 'waiting', lease_until = NULL, run_at = ${after(seconds)},
        failures = failures + ${why.fault ? 1 : 0}, error = ${why.outage ? storableJson(why.outage) : null}::jsonb`;
    await this.end(this.platform.db, job, change);
  }

  async removeExpired(): Promise<void> {
    await this.platform.db.$executeRaw`
      DELETE FROM jobs WHERE id = ANY(ARRAY(
        SELECT id FROM jobs WHERE expires_at < now() AND state IN ('done', 'failed')
        LIMIT ${EXPIRY_BATCH} FOR UPDATE SKIP LOCKED
      ))`;
  }

  private get leaseEnd(): Prisma.Sql {
    return after(this.platform.settings.jobLockSeconds);
  }

  /** NOTIFY serialises commits, and nobody waits on a bulk job, so those end in silence. */
  private async end(tx: Transaction, job: ClaimedJob, change: Prisma.Sql): Promise<void> {
    const ended = await tx.$executeRaw`
      WITH ended AS (${change} WHERE ${held(job)} RETURNING id, lane)
      SELECT CASE WHEN lane <> 'bulk' THEN pg_notify(${JOB_CHANNEL}, id::text) END FROM ended`;
    if (ended === 0) throw new LeaseLostError(`Job ${job.id} has been taken over`);
  }
}
