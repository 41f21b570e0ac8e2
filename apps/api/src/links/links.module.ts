import { Module } from '@nestjs/common';
import { ReportsModule } from '../reports/reports.module.js';
import { TonesModule } from '../tones/tones.module.js';
import { Downloads } from './downloads.js';
import { DownloadsController } from './downloads.controller.js';
import { LinkRights } from './link-rights.js';
import { LinksController } from './links.controller.js';

@Module({
  imports: [ReportsModule, TonesModule],
  controllers: [LinksController, DownloadsController],
  providers: [Downloads, LinkRights],
  exports: [LinkRights],
})
export class LinksModule {}
