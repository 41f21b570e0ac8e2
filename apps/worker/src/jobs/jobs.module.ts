import { BullModule } from '@nestjs/bullmq';
import { type DynamicModule, Module } from '@nestjs/common';
import { QUEUE_NAMES } from '#catalog';
import type { Platform } from '#platform';
import { consumerOf } from './consumers.js';
import { Housekeeping } from './housekeeping.js';
import { JobHandlers } from './job-handlers.js';
import { JobRunner } from './job-runner.js';
import { Upkeep } from './upkeep.js';

@Module({})
export class JobsModule {
  static on(platform: Platform): DynamicModule {
    return {
      module: JobsModule,
      global: true,
      // No queue is registered, since the platform holds those; the call brings in the discovery of processors.
      imports: [BullModule.forRoot(platform.queues.options), BullModule.registerQueue()],
      providers: [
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
