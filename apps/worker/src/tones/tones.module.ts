import { Module } from '@nestjs/common';
import { BulkWork, ChangeFeed, Staging, ToneHistory } from '#catalog';
import { Housekeeping } from '#jobs';
import { Settings } from '#platform';
import { BulkHandler } from './bulk-handler.js';

const SWEEP_SECONDS = 60;
const DAY_SECONDS = 86_400;

@Module({ providers: [BulkHandler] })
export class TonesModule {
  constructor(
    settings: Settings,
    housekeeping: Housekeeping,
    history: ToneHistory,
    staging: Staging,
    bulk: BulkWork,
    feed: ChangeFeed,
  ) {
    const expirySeconds = Math.min(SWEEP_SECONDS, settings.restoreSeconds);
    housekeeping.every(expirySeconds, 'Expiring versions', (signal) => history.removeExpired(signal));
    housekeeping.every(SWEEP_SECONDS, 'Expiring staged changes', () => staging.removeExpired());
    housekeeping.every(SWEEP_SECONDS, 'Clearing up after bulk jobs', () => bulk.removeAbandoned());
    housekeeping.every(DAY_SECONDS, 'Compacting the feed', () => feed.compact());
  }
}
