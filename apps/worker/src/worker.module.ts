import { type DynamicModule, Module } from '@nestjs/common';
import { CatalogModule, Idempotency, Objects } from '#catalog';
import { Housekeeping, RunnerModule } from '#jobs';
import { type Platform, Settings } from '#platform';
import { DeliveryModule } from './delivery/delivery.module.js';
import { ExportsModule } from './exports/exports.module.js';
import { ImportsModule } from './imports/imports.module.js';
import { MakingModule } from './making/making.module.js';
import { faultOf, refusalOf } from './threads/index.js';
import { ThreadsModule } from './threads/threads.module.js';
import { TonesModule } from './tones/tones.module.js';
import { WebhooksModule } from './webhooks/webhooks.module.js';

const SWEEP_SECONDS = 60;

/** Evicted results take their room until they are collected. */
const COLLECT_SECONDS = 2;

@Module({
  imports: [ThreadsModule, MakingModule, TonesModule, ImportsModule, ExportsModule, DeliveryModule, WebhooksModule],
})
export class WorkerModule {
  constructor(settings: Settings, housekeeping: Housekeeping, objects: Objects, idempotency: Idempotency) {
    const collectSeconds = Math.min(COLLECT_SECONDS, settings.objectGraceSeconds);
    housekeeping.every(collectSeconds, 'Collecting', (signal) => objects.collect(signal));
    housekeeping.every(SWEEP_SECONDS, 'Expiring idempotency keys', () => idempotency.removeExpired());
  }

  static on(platform: Platform): DynamicModule {
    return {
      module: WorkerModule,
      imports: [CatalogModule.on(platform), RunnerModule.on(platform, { refusalOf, faultOf })],
    };
  }
}
