import { type DynamicModule, Module } from '@nestjs/common';
import { CatalogModule } from '#catalog';
import type { Platform } from '#platform';
import { JobsModule } from './jobs/jobs.module.js';
import { MakingModule } from './making/making.module.js';
import { ThreadsModule } from './threads/threads.module.js';

@Module({
  imports: [ThreadsModule, MakingModule],
})
export class WorkerModule {
  static on(platform: Platform): DynamicModule {
    return { module: WorkerModule, imports: [CatalogModule.on(platform), JobsModule.on(platform)] };
  }
}
