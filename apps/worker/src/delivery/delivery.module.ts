import { Module } from '@nestjs/common';
import { OmaDownloads } from '#catalog';
import { Housekeeping } from '#jobs';

@Module({})
export class DeliveryModule {
  constructor(downloads: OmaDownloads, housekeeping: Housekeeping) {
    housekeeping.every(3600, 'Forgetting unreported downloads', () => downloads.forgetUnreported());
  }
}
