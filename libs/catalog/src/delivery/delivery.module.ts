import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { TonesModule } from '../tones/tones.module.js';
import { Delivery } from './delivery.js';
import { Handsets } from './handsets.js';
import { OmaDownloads } from './oma-downloads.js';

const SERVICES = [Delivery, Handsets, OmaDownloads];

@Module({ imports: [AccessModule, TonesModule], providers: SERVICES, exports: SERVICES })
export class DeliveryModule {}
