import { Injectable } from '@nestjs/common';
import { Database, type Job, Prisma, Settings, storableJson } from '#platform';
import { JOB_CHANNEL, type JobFailure } from './job-kind.js';
import { after, UNFINISHED } from './sql.js';

const CANCELLED = 'job-cancelled';

/** How long a job lasts on a waiter's word, and so how long that of an API process that was killed goes on. */
export const WANTED_SECONDS = 10;
const RENEW_MS = 500;

/** Time for waiters in other processes to speak up, and for a player that hangs up only to ask again. */
const GRACE_SECONDS = 1.5;

/** Few have seen the id of a job that was abandoned. */
const ABANDONED_TTL_SECONDS = 30;

export function wasAbandoned({ error }: Pick<Job, 'error'>): boolean {
  const failure = error as JobFailure | null;
  return failure?.code === CANCELLED && failure.isPassing === true;
}

/** Stops jobs: on request, and once nobody waits for one that was started for a waiting request. */
@Injectable()
export class Cancellation {
  /** How many wait for each job in this process. */
  private readonly waiters = new Map<string, number>();
  private renewal?: NodeJS.Timeout;

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
  ) {}

  /** Ends a job as failed, unless it has ended. Its worker can commit nothing more, and stops within a second. */
  cancel(id: string): Promise<void> {
    return this.end(Prisma.sql`id = ${id}::uuid`, { message: 'The job was cancelled' }, this.settings.resultTtlSeconds);
  }

  cancelAbandoned(): Promise<void> {
    const abandoned = Prisma.sql`id = ANY(ARRAY(SELECT id FROM jobs WHERE wanted_until < now() FOR UPDATE SKIP LOCKED))`;
    const message = 'The job was stopped because nobody waited for it';
    return this.end(abandoned, { message, isPassing: true }, ABANDONED_TTL_SECONDS);
  }

  /** Keeps a job from being abandoned, until the function that this returns is called. */
  waitFor(id: string): (outcome: { hasEnded: boolean }) => void {
    this.waiters.set(id, (this.waiters.get(id) ?? 0) + 1);
    this.renewal ??= this.renewSoon();
    return ({ hasEnded }) => {
      const left = (this.waiters.get(id) ?? 1) - 1;
      if (left > 0) return void this.waiters.set(id, left);
      this.waiters.delete(id);
      if (!hasEnded) void this.want([id], GRACE_SECONDS, Prisma.sql`IS NOT NULL`);
    };
  }

  /** Lets a job run to its end whether or not anybody waits. False if it has ended already. */
  async promise(id: string): Promise<boolean> {
    return (
      (await this.db.$executeRaw`UPDATE jobs SET wanted_until = NULL WHERE id = ${id}::uuid AND ${UNFINISHED}`) > 0
    );
  }

  private renewSoon(): NodeJS.Timeout {
    const renew = async (): Promise<void> => {
      await this.want([...this.waiters.keys()], WANTED_SECONDS, Prisma.sql`< ${after(WANTED_SECONDS / 2)}`);
      this.renewal = this.waiters.size > 0 ? this.renewSoon() : undefined;
    };
    return setTimeout(() => void renew(), RENEW_MS).unref();
  }

  /** If this fails, a job runs a little too long, or is cancelled and then started again by its waiter. */
  private async want(ids: string[], seconds: number, wantedUntil: Prisma.Sql): Promise<void> {
    if (ids.length === 0) return;
    await this.db.$executeRaw`
      UPDATE jobs SET wanted_until = ${after(seconds)} WHERE id = ANY(ARRAY(
        SELECT id FROM jobs WHERE id = ANY(${ids}::uuid[]) AND wanted_until ${wantedUntil} ORDER BY id FOR UPDATE
      ))`.catch(() => undefined);
  }

  /** Raising `attempts` takes the job from its worker, as a claim does. Its key is freed for an equal request. */
  private async end(which: Prisma.Sql, why: Omit<JobFailure, 'code'>, ttlSeconds: number): Promise<void> {
    await this.db.$executeRaw`
      WITH ended AS (
        UPDATE jobs SET state = 'failed', attempts = attempts + 1, key = NULL, lease_until = NULL, wanted_until = NULL,
          error = ${storableJson({ code: CANCELLED, ...why })}::jsonb, expires_at = ${after(ttlSeconds)}
        WHERE ${which} AND ${UNFINISHED} RETURNING id
      )
      SELECT pg_notify(${JOB_CHANNEL}, id::text) FROM ended`;
  }
}
