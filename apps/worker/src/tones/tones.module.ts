import { Module } from '@nestjs/common';
import { BulkWork, Staging, ToneHistory } from '#catalog';
import { Housekeeping } from '#jobs';
import { Settings } from '#platform';
import { BulkHandler } from './bulk-handler.js';

const SWEEP_SECONDS = 60;

@Module({ providers: [BulkHandler] })
export class TonesModule {
  constructor(settings: Settings, housekeeping: Housekeeping, history: ToneHistory, staging: Staging, bulk: BulkWork) {
    const expirySeconds = Math.min(SWEEP_SECONDS, settings.restoreSeconds);
    housekeeping.every(expirySeconds, 'Expiring versions', (signal) => history.removeExpired(signal));
    housekeeping.every(SWEEP_SECONDS, 'Expiring staged changes', () => staging.removeExpired());
    housekeeping.every(SWEEP_SECONDS, 'Clearing up after bulk jobs', () => bulk.removeAbandoned());
  }
}
