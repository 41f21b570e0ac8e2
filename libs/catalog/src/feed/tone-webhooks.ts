import { Injectable } from '@nestjs/common';
import { typeOfChange } from '../tones/feed-entries.js';
import { fieldChanges } from '../tones/field-changes.js';
import { ToneEvents } from '../tones/tone-events.js';
import type { ToneChange } from '../tones/tone-record.js';
import { type WebhookMessage, Webhooks } from '../webhooks/webhooks.js';

/** A new tone, and the reading of its file, make no message here: `tone.ready` and `tone.rejected` tell of those. */
function messagesOf(change: ToneChange): WebhookMessage[] {
  const { before, after } = change;
  const type = typeOfChange(change);
  if (type === 'created' || before?.version === after?.version) return [];
  const { id, sku, provider, title, artist, publication, version } = (after ?? before)!;
  const tone = { id, sku, provider, title, artist, publication, version: after ? version : version + 1 };
  if (!before || !after) return [{ type: after ? 'tone.restored' : 'tone.deleted', data: tone }];
  const data = { ...tone, changed: Object.keys(fieldChanges(before, after)) };
  const updated: WebhookMessage = { type: 'tone.updated', data };
  return type === 'published' || type === 'unpublished' ? [updated, { type: `tone.${type}`, data }] : [updated];
}

/** Tells a tenant's webhooks of edits, publication and deletes, whichever process makes them. */
@Injectable()
export class ToneWebhooks {
  constructor(events: ToneEvents, webhooks: Webhooks) {
    events.onChanged((tx, changes) => {
      const { tenantId } = (changes[0].after ?? changes[0].before)!;
      return webhooks.emitAll(tx, tenantId, changes.flatMap(messagesOf));
    });
  }
}
