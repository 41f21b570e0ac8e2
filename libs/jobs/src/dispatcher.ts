import { Injectable } from '@nestjs/common';
import { Database, type Job, type Lane, Prisma, Queues } from '#platform';
import { type JobHint, QUEUE_NAMES, QUEUE_OF_LANE } from './job-kind.js';

/** The most jobs of one tenant and lane in the queue at once. The rest wait in the database, so tenants take turns. */
export const TENANT_WINDOW = 16;

/** After this long in the queue a job is offered again, in case the queue has lost it. */
export const HINT_SECONDS = 5;

const REOFFER_BATCH = 500;
const OFFER_COLUMNS = Prisma.sql`id, kind, lane::text, attempts`;

export type Offer = Pick<Job, 'id' | 'kind' | 'lane' | 'attempts'> & { first?: boolean };

/** Moves jobs from the database into the queues. Any of its steps may be repeated, or fail, without harm. */
@Injectable()
export class Dispatcher {
  constructor(
    private readonly db: Database,
    private readonly queues: Queues,
  ) {
    for (const name of QUEUE_NAMES) queues.queue(name);
  }

  /** Fills a tenant's window. A tenant with nothing under way goes to the front, so one upload overtakes an import. */
  async topUp(tenantId: string, lane: Lane): Promise<void> {
    const ofLane = Prisma.sql`tenant_id = ${tenantId}::uuid AND lane = ${lane}::"Lane"`;
    const offers = await this.db.$queryRaw<Offer[]>`
      UPDATE jobs SET state = 'queued', lease_until = now() + ${HINT_SECONDS} * interval '1 second'
      WHERE id = ANY(ARRAY(
        SELECT id FROM jobs WHERE ${ofLane} AND state = 'waiting' AND run_at <= now() + interval '1 millisecond'
        ORDER BY run_at FOR UPDATE SKIP LOCKED
        LIMIT GREATEST(0, ${TENANT_WINDOW} - (SELECT count(*) FROM jobs WHERE ${ofLane} AND state = 'queued'))
      ))
      RETURNING ${OFFER_COLUMNS}, NOT EXISTS (SELECT FROM jobs WHERE ${ofLane} AND state IN ('queued', 'running')) AS first`;
    await this.offer(offers.map((offer, index) => ({ ...offer, first: offer.first && index === 0 })));
  }

  /** Enqueues whatever is pending and not known to be queued. */
  async reconcile(): Promise<void> {
    const lost = await this.db.$queryRaw<Offer[]>`
      UPDATE jobs SET
        interruptions = interruptions + (state = 'running')::int,
        state = 'queued',
        lease_until = now() + ${HINT_SECONDS} * interval '1 second'
      WHERE id = ANY(ARRAY(
        SELECT id FROM jobs WHERE state IN ('queued', 'running') AND lease_until < now()
        ORDER BY lease_until LIMIT ${REOFFER_BATCH} FOR UPDATE SKIP LOCKED
      ))
      RETURNING ${OFFER_COLUMNS}`;
    await this.offer(lost);
    const backlogs = await this.db.$queryRaw<{ tenantId: string; lane: Lane }[]>`
      SELECT t.id AS "tenantId", l.lane::text FROM tenants t, unnest(enum_range(NULL::"Lane")) AS l(lane), LATERAL (
        SELECT FROM jobs WHERE tenant_id = t.id AND lane = l.lane AND state = 'waiting' AND run_at <= now() LIMIT 1
      ) AS due`;
    for (const { tenantId, lane } of backlogs) await this.topUp(tenantId, lane);
  }

  /** Adds jobs to their queues. The queue ignores an attempt that it holds already. */
  async offer(offers: Offer[]): Promise<void> {
    for (const name of QUEUE_NAMES) {
      const hints = offers
        .filter(({ lane }) => QUEUE_OF_LANE[lane] === name)
        .map(({ id, kind, attempts, first }) => ({
          name: kind,
          data: { id },
          opts: { jobId: `${id}-${attempts}`, lifo: first, removeOnComplete: true, removeOnFail: true },
        }));
      await this.queues.add<JobHint>(name, hints);
    }
  }
}
