import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Principal } from '#catalog';
import { QUEUE_NAMES } from '#jobs';
import { Database, Queues } from '#platform';

const LANES = ['interactive', 'standard', 'bulk', 'io'] as const;
const MOST_JOBS = 50;

export const overviewSchema = z
  .object({
    lanes: z.array(
      z.object({ lane: z.enum(LANES), pending: z.int(), running: z.int(), failed: z.int(), longestWaitMs: z.int() }),
    ),
    jobs: z
      .array(
        z.object({
          id: z.uuid(),
          kind: z.string(),
          state: z.string(),
          attempts: z.int(),
          reason: z.string().nullable(),
          createdAt: z.iso.datetime(),
        }),
      )
      .describe('The newest that are running or have failed.'),
    queues: z
      .array(z.object({ name: z.string(), waiting: z.int(), active: z.int(), delayed: z.int() }))
      .optional()
      .describe("BullMQ's own counts. They span all tenants, so only the first tenant sees them."),
  })
  .meta({ id: 'QueueOverview' });

export type Overview = z.infer<typeof overviewSchema>;

/** Reads the jobs table, which is the truth: BullMQ holds only the next few jobs of each tenant. */
@Injectable()
export class QueueOverview {
  constructor(
    private readonly db: Database,
    private readonly queues: Queues,
  ) {}

  async of({ id, operator }: Principal['tenant']): Promise<Overview> {
    const [lanes, jobs, queues] = await Promise.all([
      this.lanes(id),
      this.jobs(id),
      operator ? this.queueCounts() : undefined,
    ]);
    return { lanes, jobs, queues };
  }

  private async lanes(tenantId: string): Promise<Overview['lanes']> {
    const groups = await this.db.job.groupBy({
      by: ['lane', 'state'],
      where: { tenantId, state: { not: 'done' } },
      _count: true,
      _min: { runAt: true },
    });
    return LANES.map((lane) => {
      const within = (...states: string[]): typeof groups =>
        groups.filter((group) => group.lane === lane && states.includes(group.state));
      const [pending, running, failed] = [within('waiting', 'queued'), within('running'), within('failed')].map(
        (found) => found.reduce((sum, { _count }) => sum + _count, 0),
      );
      const waits = within('waiting', 'queued').map(({ _min }) => Date.now() - Number(_min.runAt));
      return { lane, pending, running, failed, longestWaitMs: Math.max(0, ...waits) };
    });
  }

  private async jobs(tenantId: string): Promise<Overview['jobs']> {
    const rows = await this.db.job.findMany({
      select: { id: true, kind: true, state: true, attempts: true, error: true, createdAt: true },
      where: { tenantId, state: { in: ['running', 'failed'] } },
      orderBy: { createdAt: 'desc' },
      take: MOST_JOBS,
    });
    return rows.map(({ error, createdAt, ...job }) => ({
      ...job,
      reason: (error as { message?: string } | null)?.message ?? null,
      createdAt: createdAt.toISOString(),
    }));
  }

  private queueCounts(): Promise<Overview['queues']> {
    const count = async (name: string): Promise<NonNullable<Overview['queues']>[number]> => {
      const counts = await this.queues.queue(name).getJobCounts('waiting', 'prioritized', 'active', 'delayed');
      return { name, waiting: counts.waiting + counts.prioritized, active: counts.active, delayed: counts.delayed };
    };
    return this.queues.attempt(() => Promise.all(QUEUE_NAMES.map(count)));
  }
}
