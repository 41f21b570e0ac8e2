import { OnWorkerEvent, Processor, WorkerHost } from '@nestjs/bullmq';
import type { OnApplicationBootstrap, OnModuleDestroy, Type } from '@nestjs/common';
import type { Job } from 'bullmq';
import type { Platform } from '#platform';
import { type JobHint, type Party, type QueueName, TURNS_QUEUE } from '../job-kind.js';
import { JobLeases } from '../job-leases.js';
import { Turns } from '../turns.js';
import { JobRunner } from './job-runner.js';

/** Jobs in hand that mostly wait: for a network or a disk, or for their turn at a thread. */
const WAITING_CONCURRENCY = 16;

/** More jobs than threads, so that one job's reading and storing overlaps another's computing. */
const JOBS_PER_THREAD = 2;

/** The processor of one queue. It is made by a function because its options come from the settings. */
export function consumerOf(queue: QueueName, { settings, queues }: Platform): Type<WorkerHost> {
  const concurrency =
    queue === 'io' || queue === TURNS_QUEUE ? WAITING_CONCURRENCY : settings.workerThreads * JOBS_PER_THREAD;

  @Processor(queue, { ...queues.workerOptions, concurrency, autorun: false })
  class Consumer extends WorkerHost implements OnApplicationBootstrap, OnModuleDestroy {
    constructor(
      private readonly runner: JobRunner,
      private readonly leases: JobLeases,
      private readonly turns: Turns,
    ) {
      super();
    }

    /** Resolves to the party that may be held up once this has ended. */
    async process({ data }: Job<JobHint | Party>): Promise<Party | undefined> {
      const job = await ('id' in data ? this.leases.claim(data.id) : this.leases.claimFor(data));
      if (job) {
        const described = { queueName: queue, name: job.kind, data: { requestId: job.requestId ?? undefined } };
        await queues.observe(described, () => this.runner.run(job));
      }
      if (!('id' in data)) return data;
      return job?.lane === 'interactive' ? { tenantId: job.tenantId, lane: job.lane, effort: job.effort } : undefined;
    }

    /** Not sooner: the queue ignores a party's turn while it still holds the one before. */
    @OnWorkerEvent('completed')
    onCompleted(_hint: Job, party?: Party | null): void {
      if (party) this.turns.consider(party);
    }

    @OnWorkerEvent('error')
    onError(error: Error): void {
      queues.warn(error);
    }

    /** By now every feature has registered its handlers. */
    onApplicationBootstrap(): void {
      this.worker.run().catch((error: Error) => queues.warn(error));
    }

    /** Takes no more jobs, and gives those in hand a while to finish before it hands them back. */
    async onModuleDestroy(): Promise<void> {
      const patience = setTimeout(() => this.runner.handBackAll(), (settings.shutdownSeconds * 1000) / 2);
      await this.worker.close().finally(() => clearTimeout(patience));
    }
  }
  return Consumer;
}
