import { setTimeout as sleep } from 'node:timers/promises';
import {
  Queue,
  setDefaultBackendFactory,
  type BackendFactory,
  type Job,
  type JobsOptions,
  type QueueOptions,
  type WorkerOptions,
} from 'bullmq';
import type { Logger } from 'pino';
import type { Registry } from 'prom-client';
import { withDeadline } from '../deadline.js';
import { causeOf, ServiceUnavailableError } from '../errors.js';
import type { Settings } from '../settings/settings.js';
import { withRequestId } from '../telemetry/request-id.js';
import { PostgresLink } from './postgres-link.js';
import { type QueueLink, RECONNECT_MS } from './queue-link.js';
import { QueueMetrics } from './queue-metrics.js';
import { RedisLink } from './redis-link.js';
import { BLOCK_SECONDS } from './redis-options.js';

const QUIET_MS = 10_000;

/** After most errors a consumer asks for a job again at once, which would take a core for as long as they last. */
function pausingAfterErrors(createBackend: BackendFactory): BackendFactory {
  return (...args) => {
    const backend = createBackend(...args);
    const moveToActive = backend.moveToActive.bind(backend);
    backend.moveToActive = (...request) =>
      moveToActive(...request).catch(async (error: unknown) => {
        await sleep(RECONNECT_MS);
        throw error;
      });
    return backend;
  };
}

/** BullMQ on Redis when that is configured, and otherwise on the catalog's PostgreSQL. */
export class Queues {
  /** For any BullMQ class, for instance through `BullModule.forRoot`. The default factory supplies the connection. */
  readonly options: QueueOptions = { connection: {} };
  private readonly link: QueueLink;
  private readonly queues = new Map<string, Queue>();
  private readonly metrics: QueueMetrics;
  private lastWarningAt = 0;

  constructor(
    private readonly settings: Settings,
    private readonly log: Logger,
    registry: Registry,
  ) {
    this.link = settings.redisUrl ? new RedisLink(settings.redisUrl, settings) : new PostgresLink(settings);
    setDefaultBackendFactory(pausingAfterErrors(this.link.createBackend));
    this.metrics = new QueueMetrics(registry, () => this.all());
  }

  /** The one instance of a queue in this process. */
  queue<Data = unknown>(name: string): Queue<Data> {
    let queue = this.queues.get(name);
    if (!queue) {
      queue = new Queue(name, this.options, this.link.createBackend) as Queue;
      queue.on('error', (error) => this.warn(error));
      this.queues.set(name, queue);
    }
    return queue as Queue<Data>;
  }

  /** On PostgreSQL, adding in bulk makes and drops two tables, which one job is not worth. */
  async add<Data>(name: string, jobs: { name: string; data: Data; opts: JobsOptions }[]): Promise<void> {
    const [first] = jobs;
    if (jobs.length > 1) await this.attempt(() => this.queue(name).addBulk(jobs));
    else if (first) await this.attempt(() => this.queue(name).add(first.name, first.data, first.opts));
  }

  /** The queues that this process has used. */
  all(): Queue[] {
    return [...this.queues.values()];
  }

  /** What a consumer needs, beside `options`, to take over a dead worker's jobs and to outlast an outage. */
  get workerOptions(): Pick<WorkerOptions, 'lockDuration' | 'stalledInterval' | 'runRetryDelay' | 'drainDelay'> {
    const lockMs = this.settings.jobLockSeconds * 1000;
    return {
      lockDuration: lockMs,
      stalledInterval: lockMs / 2,
      runRetryDelay: RECONNECT_MS,
      drainDelay: BLOCK_SECONDS,
    };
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
    await this.attempt(() => this.link.check());
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.queues.values()].map((queue) => this.attempt(() => queue.close())));
    await this.attempt(() => this.link.close()).catch(() => undefined);
  }

  /** Logs an error event of BullMQ, but not each one: in an outage every connection reports each attempt to reconnect. */
  warn(error: Error): void {
    if (Date.now() - this.lastWarningAt < QUIET_MS) return;
    this.lastWarningAt = Date.now();
    this.log.warn({ reason: causeOf(error) }, 'Queue error');
  }
}
