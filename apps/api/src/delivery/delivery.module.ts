import { Module } from '@nestjs/common';
import { DeliveryController } from './delivery.controller.js';
import { HandsetDownloads } from './handset-downloads.js';
import { HandsetsController } from './handsets.controller.js';
import { OmaController } from './oma.controller.js';

@Module({ controllers: [DeliveryController, HandsetsController, OmaController], providers: [HandsetDownloads] })
export class DeliveryModule {}
