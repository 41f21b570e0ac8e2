import { Injectable } from '@nestjs/common';
import { Gauge } from 'prom-client';
import { Lane, Platform } from '#platform';
import { Dispatcher } from '../dispatcher.js';
import { JobLeases } from '../job-leases.js';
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
    private readonly platform: Platform,
    housekeeping: Housekeeping,
    dispatcher: Dispatcher,
    leases: JobLeases,
  ) {
    const { resultTtlSeconds } = platform.settings;
    housekeeping.every(RECONCILE_SECONDS, 'Reconciling', () => dispatcher.reconcile());
    housekeeping.every(Math.min(SWEEP_SECONDS, resultTtlSeconds), 'Expiring results', () => leases.removeExpired());
    housekeeping.every(MEASURE_SECONDS, 'Measuring the backlog', () => this.measureBacklog());

    const gauge = (name: string, help: string): Gauge<'lane'> =>
      new Gauge({ name, help, labelNames: ['lane'], registers: [platform.metrics] });
    this.backlog = gauge(
      'carillon_backlog_jobs',
      'Jobs that are due and not started; the queue holds only the next few.',
    );
    this.backlogAge = gauge('carillon_backlog_age_seconds', 'How long the oldest of them has been due.');
  }

  private async measureBacklog(): Promise<void> {
    const now = new Date();
    const lanes = await this.platform.db.job.groupBy({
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
