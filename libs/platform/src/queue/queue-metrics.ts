import type { Job, Queue } from 'bullmq';
import { Gauge, Histogram, type Registry } from 'prom-client';
import { withDeadline } from '../deadline.js';

const STATES = ['waiting', 'prioritized', 'delayed', 'active', 'failed'] as const;
const SECONDS = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300];
const SCRAPE_DEADLINE_MS = 2000;

/** The age of the jobs that are next in line. Finding the oldest of all would mean reading the whole queue. */
async function headAgeSeconds(queue: Queue): Promise<number> {
  const heads = await queue.getJobs(['waiting', 'prioritized'], 0, 0, true);
  return Math.max(0, ...heads.filter(Boolean).map((job) => (Date.now() - job.timestamp) / 1000));
}

/** Queue depth and age, read at each scrape, and the time that jobs take in this process. */
export class QueueMetrics {
  private readonly duration: Histogram<'queue' | 'name' | 'outcome'>;

  constructor(registry: Registry, queues: () => Queue[]) {
    const registers = [registry];
    // An outage leaves these series out, and the rest of the scrape goes through.
    const forEachQueue = async (read: (queue: Queue) => Promise<void>): Promise<void> =>
      void (await Promise.allSettled(queues().map((queue) => withDeadline(read(queue), SCRAPE_DEADLINE_MS))));

    new Gauge({
      name: 'carillon_queue_depth',
      help: 'Jobs in a queue, by state.',
      labelNames: ['queue', 'state'],
      registers,
      collect() {
        this.reset();
        return forEachQueue(async (queue) => {
          const counts = await queue.getJobCounts(...STATES);
          for (const state of STATES) this.set({ queue: queue.name, state }, counts[state] ?? 0);
        });
      },
    });
    new Gauge({
      name: 'carillon_queue_age_seconds',
      help: 'How long the job that is next in line has waited.',
      labelNames: ['queue'],
      registers,
      collect() {
        this.reset();
        return forEachQueue(async (queue) => this.set({ queue: queue.name }, await headAgeSeconds(queue)));
      },
    });
    this.duration = new Histogram({
      name: 'carillon_job_duration_seconds',
      help: 'Time from the start of a job to its end.',
      labelNames: ['queue', 'name', 'outcome'],
      buckets: SECONDS,
      registers,
    });
  }

  async time<T>(job: Pick<Job, 'queueName' | 'name'>, run: () => Promise<T>): Promise<T> {
    const stop = this.duration.startTimer({ queue: job.queueName, name: job.name });
    try {
      const result = await run();
      stop({ outcome: 'completed' });
      return result;
    } catch (error) {
      stop({ outcome: 'failed' });
      throw error;
    }
  }
}
