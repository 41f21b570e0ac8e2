import { Injectable } from '@nestjs/common';
import { Database, Prisma, Queues } from '#platform';
import { type Party, partyName, TURNS_QUEUE } from './job-kind.js';

/** The parties that a tenant can have. Imports are of one effort, and `io` jobs wait for no thread. */
const KINDS_OF_PARTY = Prisma.sql`
  SELECT lane, effort FROM unnest('{interactive,standard}'::"Lane"[]) AS lane, unnest(enum_range(NULL::"Effort")) AS effort
  UNION ALL SELECT 'bulk', 'light'`;

/**
 * A lane's queue is first come, first served, so a flood fills it and every place behind it. A party that has work due
 * and none running is therefore given a turn, in a queue of its own: the right to start its oldest job. That queue
 * holds one turn for each party at most, so no flood can fill it.
 */
@Injectable()
export class Turns {
  constructor(
    private readonly db: Database,
    private readonly queues: Queues,
  ) {}

  /** Gives the party a turn if it is held up. If that fails, the reconciler does it later. */
  consider({ tenantId, lane, effort }: Party): void {
    if (lane === 'io') return;
    const party = Prisma.sql`SELECT ${tenantId}::uuid, ${lane}::"Lane", ${effort}::"Effort"`;
    this.giveAmong(party).catch(() => undefined);
  }

  /** Gives a turn to every party that is held up. */
  reconcile(): Promise<void> {
    return this.giveAmong(Prisma.sql`SELECT id, lane, effort FROM tenants, (${KINDS_OF_PARTY}) AS kinds`);
  }

  private async giveAmong(parties: Prisma.Sql): Promise<void> {
    const first = (condition: Prisma.Sql): Prisma.Sql => Prisma.sql`(
      SELECT true FROM jobs WHERE (tenant_id, lane, effort) = (p.tenant_id, p.lane, p.effort) AND ${condition} LIMIT 1)`;
    const heldUp = await this.db.$queryRaw<Party[]>`
      SELECT tenant_id AS "tenantId", lane::text, effort::text FROM (${parties}) AS p(tenant_id, lane, effort)
      WHERE COALESCE(${first(Prisma.sql`state = 'queued'`)}, ${first(Prisma.sql`state = 'waiting' AND run_at <= now()`)})
        AND ${first(Prisma.sql`state = 'running'`)} IS NULL`;
    const turns = heldUp.map((party) => ({
      name: 'turn',
      data: party,
      opts: { jobId: partyName(party), removeOnComplete: true, removeOnFail: true },
    }));
    await this.queues.add<Party>(TURNS_QUEUE, turns);
  }
}
