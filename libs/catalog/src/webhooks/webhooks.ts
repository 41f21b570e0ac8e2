import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Platform, type Prisma, type Webhook, type WebhookDelivery } from '#platform';
import { newestFirst, type Page, pageOf, type PageRequest } from '../newest-first.js';
import { notFound, Refusal } from '../refusal.js';
import { DestinationPolicy } from './destination-policy.js';
import {
  type NewWebhookView,
  WEBHOOK_EVENTS,
  type WebhookDeliveryView,
  type WebhookEvent,
  type WebhookInput,
  type WebhookPatch,
  type WebhookView,
} from './webhook-schemas.js';

const MOST_WEBHOOKS = 20;

export interface WebhookMessage {
  type: WebhookEvent;
  data: object;
}

function present({ id, url, events, enabled, createdAt }: Webhook): WebhookView {
  return { id, url, events: events as WebhookEvent[], enabled, createdAt: createdAt.toISOString() };
}

function presentDelivery(delivery: WebhookDelivery): WebhookDeliveryView {
  const { id, type, attempts, responseStatus, error, nextAttemptAt, createdAt } = delivery;
  const ending = error === null ? 'delivered' : 'failed';
  return {
    id,
    type: type as WebhookEvent,
    status: nextAttemptAt ? 'pending' : ending,
    attempts,
    responseStatus,
    error,
    nextAttemptAt: nextAttemptAt?.toISOString() ?? null,
    createdAt: createdAt.toISOString(),
  };
}

/** A tenant's webhooks, and the messages that they are owed. */
@Injectable()
export class Webhooks {
  readonly destinations: DestinationPolicy;

  constructor(private readonly platform: Platform) {
    this.destinations = new DestinationPolicy(platform.settings.webhookAllowPrivate);
  }

  /** Owes each subscriber a message if, and only if, `tx` commits. */
  emit(tx: Prisma.TransactionClient, tenantId: string, type: WebhookEvent, data: object): Promise<void> {
    return this.emitAll(tx, tenantId, [{ type, data }]);
  }

  async emitAll(tx: Prisma.TransactionClient, tenantId: string, messages: WebhookMessage[]): Promise<void> {
    if (messages.length === 0) return;
    const timestamp = new Date().toISOString();
    const bodies = messages.map(({ type, data }) => JSON.stringify({ type, timestamp, data }));
    // The lock waits out a webhook's deletion, which would otherwise fail the caller's transaction.
    await tx.$executeRaw`
      INSERT INTO webhook_deliveries (id, webhook_id, type, body, next_attempt_at)
      SELECT gen_random_uuid(), id, type, body, now()
      FROM webhooks, unnest(${messages.map(({ type }) => type)}::text[], ${bodies}::text[]) AS message(type, body)
      WHERE tenant_id = ${tenantId}::uuid AND enabled AND type = ANY (events) FOR KEY SHARE OF webhooks`;
  }

  async create(tenantId: string, { url, events = [...WEBHOOK_EVENTS] }: WebhookInput): Promise<NewWebhookView> {
    const { webhook } = this.platform.db;
    if ((await webhook.count({ where: { tenantId } })) >= MOST_WEBHOOKS) {
      throw new Refusal('limit-webhooks', `The limit is ${MOST_WEBHOOKS} webhooks for a tenant`);
    }
    const secret = `whsec_${randomBytes(32).toString('base64')}`;
    return { ...present(await webhook.create({ data: { tenantId, url: this.allowed(url), events, secret } })), secret };
  }

  async list(tenantId: string): Promise<{ items: WebhookView[] }> {
    const webhooks = await this.platform.db.webhook.findMany({ where: { tenantId }, orderBy: { createdAt: 'asc' } });
    return { items: webhooks.map(present) };
  }

  async update(tenantId: string, id: string, patch: WebhookPatch): Promise<WebhookView> {
    await this.find(tenantId, id);
    const url = patch.url === undefined ? undefined : this.allowed(patch.url);
    await this.platform.db.webhook.updateMany({ where: { id }, data: { ...patch, url } });
    return present(await this.find(tenantId, id));
  }

  async remove(tenantId: string, id: string): Promise<void> {
    await this.find(tenantId, id);
    await this.platform.db.webhook.deleteMany({ where: { id } });
  }

  async deliveries(tenantId: string, id: string, page: PageRequest): Promise<Page<WebhookDeliveryView>> {
    await this.find(tenantId, id);
    const deliveries = await this.platform.db.webhookDelivery.findMany(newestFirst({ webhookId: id }, page));
    return pageOf(deliveries, page, presentDelivery);
  }

  private allowed(url: string): string {
    const refusal = this.destinations.refusalOfUrl(url);
    if (refusal) throw new Refusal('webhook-destination-refused', refusal);
    return new URL(url).href;
  }

  private async find(tenantId: string, id: string): Promise<Webhook> {
    const found = await this.platform.db.webhook.findFirst({ where: { id, tenantId } });
    if (!found) notFound('webhook');
    return found;
  }
}
