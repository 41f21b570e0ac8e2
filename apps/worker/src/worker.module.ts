import { type DynamicModule, Module } from '@nestjs/common';
import { CatalogModule } from '#catalog';
import type { Platform } from '#platform';
import { DeliveryModule } from './delivery/delivery.module.js';
import { ExportsModule } from './exports/exports.module.js';
import { ImportsModule } from './imports/imports.module.js';
import { JobsModule } from './jobs/jobs.module.js';
import { MakingModule } from './making/making.module.js';
import { ThreadsModule } from './threads/threads.module.js';
import { WebhooksModule } from './webhooks/webhooks.module.js';

@Module({
  imports: [ThreadsModule, MakingModule, ImportsModule, ExportsModule, DeliveryModule, WebhooksModule],
})
export class WorkerModule {
  static on(platform: Platform): DynamicModule {
    return { module: WorkerModule, imports: [CatalogModule.on(platform), JobsModule.on(platform)] };
  }
}
