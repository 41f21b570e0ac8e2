import { Injectable } from '@nestjs/common';
import type { Transaction } from '#jobs';
import { Database, ObjectStore, Prisma, Settings } from '#platform';
import { Objects } from '../objects/objects.js';
import { Refusal } from '../refusal.js';

/** A new result is not evicted before those who wait for it have had time to open it. */
const SPARED_SECONDS = 5;

/** Results under this share of the quota are not checked one by one, but trimmed afterwards. */
const CHECKED_SHARE = 1 / 256;
const LARGEST_UNCHECKED_UPLOAD = 2 ** 16;

/** The size of an object is a 32-bit integer in the database. */
const LARGEST_OBJECT = 2 ** 31 - 1;

const HOLDING = Prisma.sql`lane IN ('interactive', 'standard') AND state <> 'failed' AND bytes > 0`;

/** What a tenant holds, counted from what it would keep longest: unfinished work, and then the newest results. */
const HELD_UP_TO_HERE = Prisma.sql`sum(bytes) OVER (PARTITION BY tenant_id ORDER BY state = 'done', expires_at DESC, id)`;

function inMebibytes(bytes: number): string {
  return `${Number((bytes / 2 ** 20).toFixed(1))} MiB`;
}

/**
 * The room that one-off work takes in the store: the uploads of unfinished jobs, and results. The oldest results are
 * evicted to keep each tenant within its quota, and the disk from filling.
 */
@Injectable()
export class ResultSpace {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly store: ObjectStore,
    private readonly objects: Objects,
  ) {}

  /** Makes room for the uploads of a new job, or refuses them. */
  async admit(tenantId: string, bytes: number): Promise<void> {
    if (bytes > LARGEST_UNCHECKED_UPLOAD) await this.makeRoom(tenantId, bytes);
  }

  /** Makes room for a job's result, or refuses it. Calling it again changes the amount. */
  async reserve({ tenantId, id }: { tenantId: string; id: string }, bytes: number): Promise<void> {
    if (bytes > this.quota * CHECKED_SHARE) await this.makeRoom(tenantId, bytes, id);
  }

  /** Says what a job holds. */
  async charge(tx: Transaction, id: string, bytes: number): Promise<void> {
    await tx.$executeRaw`UPDATE jobs SET bytes = ${bytes} WHERE id = ${id}::uuid`;
  }

  async trim(): Promise<void> {
    const over = await this.db.$queryRaw<{ tenantId: string }[]>`
      SELECT tenant_id AS "tenantId" FROM jobs WHERE expires_at IS NOT NULL AND ${HOLDING}
      GROUP BY 1 HAVING sum(bytes) > ${this.quota}::float8`;
    for (const { tenantId } of over) {
      await this.db.$transaction((tx) => this.evictBeyond(tx, Prisma.sql`tenant_id = ${tenantId}::uuid`, this.quota));
    }
    await this.freeDisk(0);
  }

  private get quota(): number {
    return this.settings.maxResultBytes;
  }

  private get evictable(): Prisma.Sql {
    const left = Math.max(this.settings.resultTtlSeconds - SPARED_SECONDS, 0);
    return Prisma.sql`state = 'done' AND expires_at < now() + ${left}::float8 * interval '1 second'`;
  }

  private async makeRoom(tenantId: string, bytes: number, jobId?: string): Promise<void> {
    const most = Math.min(this.quota, LARGEST_OBJECT);
    if (bytes > most) {
      const message = `The limit is ${inMebibytes(most)} of one-off files; this one would take ${inMebibytes(bytes)}`;
      throw new Refusal('limit-result-size', message);
    }
    const others = Prisma.sql`tenant_id = ${tenantId}::uuid AND id IS DISTINCT FROM ${jobId ?? null}::uuid`;
    await this.db.$transaction(async (tx) => {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('carillon.results'), hashtext(${tenantId}))`;
      await this.evictBeyond(tx, others, this.quota - bytes);
      const [{ held }] = await tx.$queryRaw<{ held: number }[]>`
        SELECT COALESCE(sum(bytes), 0)::float8 AS held FROM jobs WHERE ${others} AND ${HOLDING}`;
      if (held + bytes > this.quota) {
        const message = `The limit is ${inMebibytes(this.quota)} of one-off files, and work in hand takes ${inMebibytes(held)}`;
        throw new Refusal('limit-result-quota', message, { retryAfterSeconds: SPARED_SECONDS });
      }
      if (jobId) await this.charge(tx, jobId, bytes);
    });
    if (!(await this.freeDisk(bytes))) {
      throw new Refusal('job-result-not-stored', `The store's disk has no room for ${inMebibytes(bytes)} more`);
    }
  }

  private evictBeyond(tx: Transaction, whose: Prisma.Sql, room: number): Promise<number> {
    return this.evict(
      tx,
      Prisma.sql`SELECT id FROM (SELECT id, ${HELD_UP_TO_HERE} AS held FROM jobs WHERE ${whose} AND ${HOLDING}) AS all_held
        WHERE held > ${room}::float8`,
    );
  }

  /** Takes from the tenants that hold the most. False if that does not leave room for `bytes` more. */
  private async freeDisk(bytes: number): Promise<boolean> {
    const lacking = this.settings.minFreeBytes + bytes - (await this.store.freeBytes());
    if (lacking <= 0) return true;
    const victims = Prisma.sql`
      SELECT id FROM (
        SELECT id, sum(bytes) OVER (ORDER BY held DESC, id) - bytes AS freed_before
        FROM (SELECT id, bytes, ${HELD_UP_TO_HERE} AS held FROM jobs WHERE ${this.evictable} AND ${HOLDING}) AS all_held
      ) AS in_order WHERE freed_before < ${lacking}::float8`;
    return (await this.db.$transaction((tx) => this.evict(tx, victims))) >= lacking;
  }

  /** Resolves to the bytes that the jobs held. Equal results share an object, which goes with the last of them. */
  private async evict(tx: Transaction, victims: Prisma.Sql): Promise<number> {
    const evicted = await tx.$queryRaw<{ sha256: string; bytes: number }[]>`
      DELETE FROM jobs WHERE id = ANY(ARRAY(
        SELECT id FROM jobs WHERE id IN (${victims}) AND ${this.evictable} FOR UPDATE SKIP LOCKED
      )) RETURNING result ->> 'sha256' AS sha256, bytes`;
    if (evicted.length === 0) return 0;
    const unshared = await tx.$queryRaw<{ sha256: string }[]>`
      SELECT unnest(${evicted.map(({ sha256 }) => sha256)}::text[]) AS sha256
      EXCEPT SELECT result ->> 'sha256' FROM jobs WHERE state = 'done'`;
    await this.objects.discard(
      tx,
      unshared.map(({ sha256 }) => sha256),
    );
    return evicted.reduce((sum, { bytes }) => sum + bytes, 0);
  }
}
