import { Body, Controller, Delete, Get, Patch, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  newWebhookSchema,
  type NewWebhookView,
  type Page,
  type PageRequest,
  pageRequestSchema,
  webhookDeliverySchema,
  type WebhookDeliveryView,
  type WebhookInput,
  webhookInputSchema,
  type WebhookPatch,
  webhookPatchSchema,
  Webhooks,
  webhookSchema,
  type WebhookView,
} from '#catalog';
import { IdParam, Route, TenantId } from '../http/index.js';

const deliveryPageSchema = z.object({ items: z.array(webhookDeliverySchema), nextCursor: z.string().nullable() });

@ApiTags('Webhooks')
@Controller('v1/webhooks')
export class WebhooksController {
  constructor(private readonly webhooks: Webhooks) {}

  @Post()
  @Route({ scope: 'admin', summary: 'Add a webhook', status: 201, returns: newWebhookSchema })
  create(
    @TenantId() tenantId: string,
    @Body({ schema: webhookInputSchema }) input: WebhookInput,
  ): Promise<NewWebhookView> {
    return this.webhooks.create(tenantId, input);
  }

  @Get()
  @Route({ scope: 'admin', summary: "The tenant's webhooks", returns: z.object({ items: z.array(webhookSchema) }) })
  list(@TenantId() tenantId: string): Promise<{ items: WebhookView[] }> {
    return this.webhooks.list(tenantId);
  }

  @Patch(':id')
  @Route({ scope: 'admin', summary: 'Change a webhook, or switch it on or off', returns: webhookSchema })
  update(
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Body({ schema: webhookPatchSchema }) patch: WebhookPatch,
  ): Promise<WebhookView> {
    return this.webhooks.update(tenantId, id, patch);
  }

  @Delete(':id')
  @Route({ scope: 'admin', summary: 'Remove a webhook and its messages', status: 204 })
  remove(@TenantId() tenantId: string, @IdParam() id: string): Promise<void> {
    return this.webhooks.remove(tenantId, id);
  }

  @Get(':id/deliveries')
  @Route({ scope: 'admin', summary: "A webhook's messages, newest first", returns: deliveryPageSchema })
  deliveries(
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Query({ schema: pageRequestSchema }) page: PageRequest,
  ): Promise<Page<WebhookDeliveryView>> {
    return this.webhooks.deliveries(tenantId, id, page);
  }
}
