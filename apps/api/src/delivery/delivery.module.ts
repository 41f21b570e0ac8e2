import { Module } from '@nestjs/common';
import { LinksModule } from '../links/links.module.js';
import { ReportsModule } from '../reports/reports.module.js';
import { DeliveryController } from './delivery.controller.js';
import { HandsetDownloads } from './handset-downloads.js';
import { HandsetsController } from './handsets.controller.js';
import { OmaController } from './oma.controller.js';

@Module({
  imports: [LinksModule, ReportsModule],
  controllers: [DeliveryController, HandsetsController, OmaController],
  providers: [HandsetDownloads],
})
export class DeliveryModule {}
