import { type DynamicModule, Module } from '@nestjs/common';
import { JobsModule } from '#jobs';
import { Platform, PlatformModule } from '#platform';
import { Access } from './access/access.js';
import { Derivations } from './derivations/derivations.js';
import { EngineVersion } from './derivations/engine-version.js';
import { Delivery } from './delivery/delivery.js';
import { Handsets } from './delivery/handsets.js';
import { OmaDownloads } from './delivery/oma-downloads.js';
import { Exports } from './exports/exports.js';
import { ImportLifecycle } from './imports/import-lifecycle.js';
import { Imports } from './imports/imports.js';
import { Links } from './links/links.js';
import { Objects } from './objects/objects.js';
import { ToneSearch } from './search/tone-search.js';
import { Duplicates } from './tones/duplicates.js';
import { Ingestion } from './tones/ingestion.js';
import { Renditions } from './tones/renditions.js';
import { ToneEvents } from './tones/tone-events.js';
import { ToneRepository } from './tones/tone-repository.js';
import { Tones } from './tones/tones.js';
import { Idempotency } from './uploads/idempotency.js';
import { Webhooks } from './webhooks/webhooks.js';

// prettier-ignore
const SERVICES = [
  Access, Derivations, Duplicates, EngineVersion, Idempotency, Ingestion, Links,
  Objects, Renditions, ToneEvents, ToneRepository, Tones, ToneSearch,
  Delivery, Exports, Handsets, ImportLifecycle, Imports, OmaDownloads, Webhooks,
];

/** Makes the platform and the catalog's services injectable everywhere, in the API and in workers. */
@Module({})
export class CatalogModule {
  static on(platform: Platform): DynamicModule {
    const providers = [{ provide: Platform, useValue: platform }, ...SERVICES];
    return {
      module: CatalogModule,
      global: true,
      imports: [PlatformModule.on(platform), JobsModule],
      providers,
      exports: [Platform, ...SERVICES],
    };
  }
}
