import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Webhooks } from '#catalog';
import { Housekeeping } from '#jobs';
import { asOutage, Platform } from '#platform';
import { type ClaimedMessage, WebhookOutbox } from './webhook-outbox.js';
import { WebhookSender } from './webhook-sender.js';

const MOST_WEBHOOKS_AT_ONCE = 64;
const MESSAGES_AT_ONCE = 8;
const KEEP_MS = 30 * 86_400_000;

/**
 * Sends what the outbox holds. This is apart from the job queues, and each webhook has its own few places, so that a
 * receiver that hangs delays only its own messages.
 */
@Injectable()
export class WebhookCourier implements OnApplicationShutdown {
  private readonly outbox: WebhookOutbox;
  private readonly sender: WebhookSender;
  private readonly busy = new Set<string>();
  private isStopping = false;

  constructor(
    private readonly platform: Platform,
    webhooks: Webhooks,
    housekeeping: Housekeeping,
  ) {
    this.outbox = new WebhookOutbox(platform.db, platform.settings.webhookRetrySeconds);
    this.sender = new WebhookSender(webhooks.destinations);
    housekeeping.every(1, 'Sending webhooks', () => this.startDue());
    housekeeping.every(3600, 'Forgetting webhook messages', () =>
      this.outbox.forgetBefore(new Date(Date.now() - KEEP_MS)),
    );
  }

  /** Messages in hand are cut off, and sent again when their lease runs out. */
  async onApplicationShutdown(): Promise<void> {
    this.isStopping = true;
    await this.sender.close();
  }

  private async startDue(): Promise<void> {
    for (const id of await this.outbox.due([...this.busy], MOST_WEBHOOKS_AT_ONCE - this.busy.size)) {
      this.busy.add(id);
      void this.drain(id)
        .catch((error: unknown) => {
          if (!asOutage(error) && !this.isStopping) this.platform.log.error({ err: error }, 'Sending webhooks failed');
        })
        .finally(() => this.busy.delete(id));
    }
  }

  /** Goes on while the receiver takes everything; after a failure, the webhook waits for its next turn. */
  private async drain(webhookId: string): Promise<void> {
    while (!this.isStopping) {
      const messages = await this.outbox.claim(webhookId, MESSAGES_AT_ONCE);
      const taken = await Promise.all(messages.map((message) => this.deliver(message)));
      if (taken.filter(Boolean).length < MESSAGES_AT_ONCE) return;
    }
  }

  private async deliver(message: ClaimedMessage): Promise<boolean> {
    const result = await this.sender.send(message);
    if (!this.isStopping) await this.outbox.record(message, result);
    return result.error === undefined;
  }
}
