import {
  createPostgresBackend,
  createRedisBackend,
  Queue,
  setDefaultBackendFactory,
  type Job,
  type QueueOptions,
  type WorkerOptions,
} from 'bullmq';
import type { Logger } from 'pino';
import type { Registry } from 'prom-client';
import { connectionOf } from '../database/database.js';
import { withDeadline } from '../deadline.js';
import { errorMessage, ServiceUnavailableError } from '../errors.js';
import type { Settings } from '../settings/settings.js';
import { withRequestId } from '../telemetry/request-id.js';
import { QueueMetrics } from './queue-metrics.js';

/** Never holds a job: reading it shows whether the back end answers. */
const PROBE_QUEUE = 'probe';
const RECONNECT_MS = 500;
const QUIET_MS = 10_000;
const POSTGRES_POOL_SIZE = 4;

function optionsOf(settings: Settings): QueueOptions {
  if (settings.redisUrl) {
    return { connection: { url: settings.redisUrl, retryStrategy: () => RECONNECT_MS }, prefix: settings.redisPrefix };
  }
  // The queue is only a hint that the reconciler can rebuild, so its commits need not wait for the disk.
  const pool = { max: POSTGRES_POOL_SIZE, idleTimeoutMillis: 300_000, options: '-c synchronous_commit=off' };
  return { connection: { ...connectionOf(settings), ...pool } };
}

/** BullMQ on Redis when that is configured, and otherwise on the catalog's PostgreSQL. */
export class Queues {
  /** What any BullMQ class needs to reach the back end, for instance through `BullModule.forRoot`. */
  readonly options: QueueOptions;
  private readonly queues = new Map<string, Queue>();
  private readonly metrics: QueueMetrics;
  private lastWarningAt = 0;

  constructor(
    private readonly settings: Settings,
    private readonly log: Logger,
    registry: Registry,
  ) {
    if (settings.redisUrl) setDefaultBackendFactory(createRedisBackend);
    else setDefaultBackendFactory(createPostgresBackend);
    this.options = optionsOf(settings);
    this.metrics = new QueueMetrics(registry, () => this.all());
  }

  /** The one instance of a queue in this process. */
  queue<Data = unknown>(name: string): Queue<Data> {
    let queue = this.queues.get(name);
    if (!queue) {
      queue = new Queue(name, this.options).on('error', (error) => this.warn(error));
      this.queues.set(name, queue);
    }
    return queue as Queue<Data>;
  }

  /** The queues that this process has used. */
  all(): Queue[] {
    return [...this.queues.values()].filter(({ name }) => name !== PROBE_QUEUE);
  }

  /** What a consumer needs, beside `options`, to take over a dead worker's jobs and to outlast an outage. */
  get workerOptions(): Pick<WorkerOptions, 'lockDuration' | 'stalledInterval' | 'runRetryDelay'> {
    const lockMs = this.settings.jobLockSeconds * 1000;
    return { lockDuration: lockMs, stalledInterval: lockMs / 2, runRetryDelay: RECONNECT_MS };
  }

  /** Times a job. A `requestId` in its data reaches every log line that `work` writes. */
  observe<T>(job: Pick<Job, 'queueName' | 'name' | 'data'>, work: () => Promise<T>): Promise<T> {
    const requestId = (job.data as { requestId?: string } | null)?.requestId;
    return withRequestId(requestId, () => this.metrics.time(job, work));
  }

  /** Runs a queue operation. Where BullMQ would wait for the back end to return, this throws ServiceUnavailableError. */
  async attempt<T>(operation: () => Promise<T>): Promise<T> {
    try {
      return await withDeadline(operation(), this.settings.serviceTimeoutSeconds * 1000);
    } catch (error) {
      throw new ServiceUnavailableError('queue', error);
    }
  }

  async check(): Promise<void> {
    await this.attempt(() => this.queue(PROBE_QUEUE).isPaused());
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.queues.values()].map((queue) => this.attempt(() => queue.close())));
  }

  /** Logs an error event of BullMQ, but not each one: in an outage every connection reports each attempt to reconnect. */
  warn(error: Error): void {
    if (Date.now() - this.lastWarningAt < QUIET_MS) return;
    this.lastWarningAt = Date.now();
    this.log.warn({ reason: errorMessage(error) }, 'Queue error');
  }
}
