import { type DynamicModule, Module } from '@nestjs/common';
import { CatalogModule } from '#catalog';
import type { Platform } from '#platform';
import { AccessModule } from './access/access.module.js';
import { ArtworkModule } from './artwork/artwork.module.js';
import { ConsoleModule } from './console/console.module.js';
import { DeliveryModule } from './delivery/delivery.module.js';
import { ExportsModule } from './exports/exports.module.js';
import { FeedModule } from './feed/feed.module.js';
import { FilesModule } from './files/files.module.js';
import { HttpModule } from './http/http.module.js';
import { ImportsModule } from './imports/imports.module.js';
import { JobsModule } from './jobs/jobs.module.js';
import { LinksModule } from './links/links.module.js';
import { OperationsModule } from './operations/index.js';
import { PublicModule } from './public/public.module.js';
import { ReportsModule } from './reports/reports.module.js';
import { TonesModule } from './tones/tones.module.js';
import { WebhooksModule } from './webhooks/webhooks.module.js';

@Module({
  imports: [
    HttpModule,
    FilesModule,
    JobsModule,
    TonesModule,
    ArtworkModule,
    FeedModule,
    PublicModule,
    LinksModule,
    ReportsModule,
    ImportsModule,
    ExportsModule,
    DeliveryModule,
    WebhooksModule,
    AccessModule,
    ConsoleModule,
    OperationsModule,
  ],
})
export class AppModule {
  static on(platform: Platform): DynamicModule {
    return { module: AppModule, imports: [CatalogModule.on(platform)] };
  }
}
