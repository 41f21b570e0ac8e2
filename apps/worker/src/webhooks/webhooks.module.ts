import { Module } from '@nestjs/common';
import { ToneEvents, Webhooks } from '#catalog';
import { WebhookCourier } from './webhook-courier.js';

@Module({ providers: [WebhookCourier] })
export class WebhooksModule {
  constructor(events: ToneEvents, webhooks: Webhooks) {
    events.onFinished((tx, tone) => {
      const { id, status, sku, title, artist, importId, error } = tone;
      const type = status === 'ready' ? 'tone.ready' : 'tone.rejected';
      return webhooks.emit(tx, tone.tenantId, type, { id, status, sku, title, artist, importId, error });
    });
  }
}
