import { Module } from '@nestjs/common';
import { TonesModule } from '../tones/tones.module.js';
import { Delivery } from './delivery.js';
import { Handsets } from './handsets.js';
import { OmaDownloads } from './oma-downloads.js';

const SERVICES = [Delivery, Handsets, OmaDownloads];

@Module({ imports: [TonesModule], providers: SERVICES, exports: SERVICES })
export class DeliveryModule {}
