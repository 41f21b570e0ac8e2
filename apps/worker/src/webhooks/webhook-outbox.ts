import type { Database } from '#platform';
import { SEND_TIMEOUT_MS, type SendResult, type WebhookMessage } from './webhook-sender.js';

export interface ClaimedMessage extends WebhookMessage {
  webhookId: string;
  attempts: number;
}

/** A message whose sender has vanished is due again after this. */
const LEASE_SECONDS = (2 * SEND_TIMEOUT_MS) / 1000;
const GONE = 410;
const JITTER = 0.1;

/** The messages that have yet to be delivered. Any number of workers may take from it at once. */
export class WebhookOutbox {
  constructor(
    private readonly db: Database,
    private readonly retrySeconds: readonly number[],
  ) {}

  /** The webhooks that have a message due, the longest waiting first. */
  async due(except: string[], most: number): Promise<string[]> {
    const webhooks = await this.db.$queryRaw<{ id: string }[]>`
      SELECT id FROM webhooks, LATERAL (
        SELECT min(next_attempt_at) AS due FROM webhook_deliveries WHERE webhook_id = webhooks.id) AS first
      WHERE enabled AND id <> ALL (${except}::uuid[]) AND due <= now() ORDER BY due LIMIT ${most}`;
    return webhooks.map(({ id }) => id);
  }

  claim(webhookId: string, most: number): Promise<ClaimedMessage[]> {
    return this.db.$queryRaw`
      UPDATE webhook_deliveries message
      SET attempts = attempts + 1, next_attempt_at = now() + ${LEASE_SECONDS} * interval '1 second'
      FROM webhooks hook
      WHERE hook.id = ${webhookId}::uuid AND hook.enabled AND message.id = ANY (ARRAY(
        SELECT id FROM webhook_deliveries WHERE webhook_id = ${webhookId}::uuid AND next_attempt_at <= now()
        ORDER BY next_attempt_at LIMIT ${most} FOR UPDATE SKIP LOCKED))
      RETURNING message.id, webhook_id AS "webhookId", attempts, body, url, secret`;
  }

  /** Standard Webhooks: a failure is retried on a schedule with jitter, and 410 switches the webhook off. */
  async record({ id, webhookId, attempts }: ClaimedMessage, { responseStatus, error }: SendResult): Promise<void> {
    const wait = error === undefined || responseStatus === GONE ? undefined : this.retrySeconds.at(attempts - 1);
    const nextAttemptAt = wait === undefined ? null : new Date(Date.now() + wait * 1000 * (1 + Math.random() * JITTER));
    await this.db.webhookDelivery.updateMany({
      where: { id, attempts },
      data: { nextAttemptAt, responseStatus: responseStatus ?? null, error: error ?? null },
    });
    if (responseStatus === GONE)
      await this.db.webhook.updateMany({ where: { id: webhookId }, data: { enabled: false } });
  }

  async forgetBefore(time: Date): Promise<void> {
    await this.db.webhookDelivery.deleteMany({ where: { createdAt: { lt: time } } });
  }
}
