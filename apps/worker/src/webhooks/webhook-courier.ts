import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Webhooks } from '#catalog';
import { defineJob, Housekeeping, type JobHandler, JobHandlers, Jobs, type RunningJob } from '#jobs';
import { Database, Settings, type WebhookDelivery } from '#platform';
import { type SendResult, WebhookSender } from './webhook-sender.js';

interface Round {
  webhookId: string;
}

const SEND_MESSAGES = defineJob<Round>('webhook.send');

const MESSAGES_AT_ONCE = 8;
const KEEP_MS = 30 * 86_400_000;
const GONE = 410;
const JITTER = 0.1;

/** A webhook with messages due has one job, so a receiver that hangs delays only its own messages. */
@Injectable()
export class WebhookCourier implements JobHandler<Round>, OnApplicationShutdown {
  readonly ownPlaces = 64;
  private readonly sender: WebhookSender;

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
    private readonly jobs: Jobs,
    webhooks: Webhooks,
    handlers: JobHandlers,
    housekeeping: Housekeeping,
  ) {
    this.sender = new WebhookSender(webhooks.destinations);
    handlers.register(SEND_MESSAGES, this);
    housekeeping.every(1, 'Sending webhooks', () => this.startDue());
    housekeeping.every(3600, 'Forgetting webhook messages', () =>
      db.webhookDelivery.deleteMany({ where: { createdAt: { lt: new Date(Date.now() - KEEP_MS) } } }),
    );
  }

  /** Goes on while the receiver takes everything; after a failure, the webhook waits for its next turn. */
  async run({ payload: { webhookId }, signal }: RunningJob<Round>): Promise<void> {
    let results: SendResult[];
    do {
      const due = await this.db.webhookDelivery.findMany({
        where: { webhookId, nextAttemptAt: { lte: new Date() }, webhook: { enabled: true } },
        include: { webhook: true },
        orderBy: { nextAttemptAt: 'asc' },
        take: MESSAGES_AT_ONCE,
      });
      results = await Promise.all(
        due.map(async ({ webhook, ...message }) => {
          const result = await this.sender.send({ ...webhook, ...message }, signal);
          signal.throwIfAborted();
          await this.record(message, result);
          return result;
        }),
      );
    } while (results.filter(({ error }) => error === undefined).length === MESSAGES_AT_ONCE);
  }

  onApplicationShutdown(): Promise<void> {
    return this.sender.close();
  }

  private async startDue(): Promise<void> {
    const due = await this.db.$queryRaw<{ id: string; tenantId: string }[]>`
      SELECT id, tenant_id AS "tenantId" FROM webhooks
      WHERE enabled AND (SELECT min(next_attempt_at) FROM webhook_deliveries WHERE webhook_id = webhooks.id) <= now()`;
    for (const { id, tenantId } of due) {
      await this.jobs.start(SEND_MESSAGES, { tenantId, lane: 'io', key: `webhook ${id}`, payload: { webhookId: id } });
    }
  }

  /** Standard Webhooks: a failure is retried on a schedule with jitter, and 410 switches the webhook off. */
  private async record({ id, webhookId, attempts }: WebhookDelivery, result: SendResult): Promise<void> {
    const { responseStatus = null, error = null } = result;
    const wait = error === null || responseStatus === GONE ? undefined : this.settings.webhookRetrySeconds.at(attempts);
    const nextAttemptAt = wait === undefined ? null : new Date(Date.now() + wait * 1000 * (1 + Math.random() * JITTER));
    await this.db.webhookDelivery.updateMany({
      where: { id, attempts },
      data: { attempts: attempts + 1, nextAttemptAt, responseStatus, error },
    });
    if (responseStatus === GONE)
      await this.db.webhook.updateMany({ where: { id: webhookId }, data: { enabled: false } });
  }
}
