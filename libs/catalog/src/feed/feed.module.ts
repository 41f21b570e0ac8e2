import { Module } from '@nestjs/common';
import { TonesModule } from '../tones/tones.module.js';
import { WebhooksModule } from '../webhooks/webhooks.module.js';
import { ChangeFeed } from './change-feed.js';
import { ToneWebhooks } from './tone-webhooks.js';

@Module({ imports: [TonesModule, WebhooksModule], providers: [ChangeFeed, ToneWebhooks], exports: [ChangeFeed] })
export class FeedModule {}
