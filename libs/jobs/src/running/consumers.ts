import { OnWorkerEvent, Processor, WorkerHost } from '@nestjs/bullmq';
import type { OnApplicationBootstrap, OnModuleDestroy, Type } from '@nestjs/common';
import type { Job } from 'bullmq';
import type { Platform } from '#platform';
import type { JobHint, QueueName } from '../job-kind.js';
import { JobRunner } from './job-runner.js';

const IO_CONCURRENCY = 16;

/** More jobs than threads, so that one job's reading and storing overlaps another's computing. */
const JOBS_PER_THREAD = 2;

/** The processor of one queue. It is made by a function because its options come from the settings. */
export function consumerOf(queue: QueueName, { settings, queues }: Platform): Type<WorkerHost> {
  const concurrency = queue === 'io' ? IO_CONCURRENCY : settings.workerThreads * JOBS_PER_THREAD;

  @Processor(queue, { ...queues.workerOptions, concurrency, autorun: false })
  class Consumer extends WorkerHost implements OnApplicationBootstrap, OnModuleDestroy {
    constructor(private readonly runner: JobRunner) {
      super();
    }

    process(hint: Job<JobHint>): Promise<void> {
      return queues.observe(hint, () => this.runner.run(hint.data.id));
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
