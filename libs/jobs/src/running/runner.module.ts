import { BullModule } from '@nestjs/bullmq';
import { type DynamicModule, Module } from '@nestjs/common';
import type { Platform } from '#platform';
import { QUEUE_NAMES } from '../job-kind.js';
import { consumerOf } from './consumers.js';
import { Housekeeping } from './housekeeping.js';
import { ErrorReader, JobHandlers } from './job-handlers.js';
import { JobRunner } from './job-runner.js';
import { Upkeep } from './upkeep.js';

/** Running jobs and chores, in a worker. */
@Module({})
export class RunnerModule {
  static on(platform: Platform, errors: ErrorReader): DynamicModule {
    return {
      module: RunnerModule,
      global: true,
      // No queue is registered, since the platform holds those; the call brings in the discovery of processors.
      imports: [BullModule.forRoot(platform.queues.options), BullModule.registerQueue()],
      providers: [
        { provide: ErrorReader, useValue: errors },
        Housekeeping,
        JobHandlers,
        JobRunner,
        Upkeep,
        ...QUEUE_NAMES.map((name) => consumerOf(name, platform)),
      ],
      exports: [Housekeeping, JobHandlers],
    };
  }
}
