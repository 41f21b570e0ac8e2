import { type DynamicModule, Module } from '@nestjs/common';
import { JobsModule } from '#jobs';
import { type Platform, PlatformModule } from '#platform';
import { AccessModule } from './access/access.module.js';
import { BulkModule } from './bulk/bulk.module.js';
import { DeliveryModule } from './delivery/delivery.module.js';
import { DerivationsModule } from './derivations/derivations.module.js';
import { ExportsModule } from './exports/exports.module.js';
import { FeedModule } from './feed/feed.module.js';
import { HistoryModule } from './history/history.module.js';
import { ImportsModule } from './imports/imports.module.js';
import { LinksModule } from './links/links.module.js';
import { ObjectsModule } from './objects/objects.module.js';
import { SearchModule } from './search/search.module.js';
import { TonesModule } from './tones/tones.module.js';
import { UploadsModule } from './uploads/uploads.module.js';
import { WebhooksModule } from './webhooks/webhooks.module.js';

// prettier-ignore
const FEATURES = [
  AccessModule, BulkModule, DeliveryModule, DerivationsModule, ExportsModule, FeedModule, HistoryModule, ImportsModule,
  LinksModule, ObjectsModule, SearchModule, TonesModule, UploadsModule, WebhooksModule,
];

/** Offers the catalog's features to the API and to workers. */
@Module({ imports: [JobsModule, ...FEATURES], exports: FEATURES })
export class CatalogModule {
  static on(platform: Platform): DynamicModule {
    return { module: CatalogModule, global: true, imports: [PlatformModule.on(platform)] };
  }
}
