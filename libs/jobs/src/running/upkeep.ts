import { Injectable } from '@nestjs/common';
import { Gauge, Registry } from 'prom-client';
import { Database, Lane, Settings } from '#platform';
import { Cancellation } from '../cancellation.js';
import { Dispatcher } from '../dispatcher.js';
import { JobLeases } from '../job-leases.js';
import { Turns } from '../turns.js';
import { Housekeeping } from './housekeeping.js';

const RECONCILE_SECONDS = 1;
const SWEEP_SECONDS = 60;
const MEASURE_SECONDS = 5;

/** The pipeline's own chores. */
@Injectable()
export class Upkeep {
  private readonly backlog: Gauge<'lane'>;
  private readonly backlogAge: Gauge<'lane'>;

  constructor(
    private readonly db: Database,
    { resultTtlSeconds }: Settings,
    metrics: Registry,
    housekeeping: Housekeeping,
    dispatcher: Dispatcher,
    leases: JobLeases,
    turns: Turns,
    cancellation: Cancellation,
  ) {
    housekeeping.every(RECONCILE_SECONDS, 'Reconciling', async () => {
      await cancellation.cancelAbandoned();
      await turns.reconcile();
      await dispatcher.reconcile();
    });
    housekeeping.every(Math.min(SWEEP_SECONDS, resultTtlSeconds), 'Expiring results', () => leases.removeExpired());
    housekeeping.every(MEASURE_SECONDS, 'Measuring the backlog', () => this.measureBacklog());

    const gauge = (name: string, help: string): Gauge<'lane'> =>
      new Gauge({ name, help, labelNames: ['lane'], registers: [metrics] });
    this.backlog = gauge(
      'carillon_backlog_jobs',
      'Jobs that are due and not started; the queue holds only the next few.',
    );
    this.backlogAge = gauge('carillon_backlog_age_seconds', 'How long the oldest of them has been due.');
  }

  private async measureBacklog(): Promise<void> {
    const now = new Date();
    const lanes = await this.db.job.groupBy({
      by: 'lane',
      where: { state: { in: ['waiting', 'queued'] }, runAt: { lte: now } },
      _count: true,
      _min: { runAt: true },
    });
    for (const lane of Object.values(Lane)) {
      const found = lanes.find((each) => each.lane === lane);
      this.backlog.set({ lane }, found?._count ?? 0);
      this.backlogAge.set({ lane }, (now.getTime() - (found?._min.runAt ?? now).getTime()) / 1000);
    }
  }
}
