import { z } from 'zod';

// prettier-ignore
export const WEBHOOK_EVENTS = [
  'tone.ready', 'tone.rejected', 'import.done', 'import.failed',
  'tone.updated', 'tone.published', 'tone.unpublished', 'tone.deleted', 'tone.restored',
] as const;

const url = z.string().max(2000).describe('An http or https URL on the public internet.');
const events = z.array(z.enum(WEBHOOK_EVENTS)).min(1).max(WEBHOOK_EVENTS.length);

export const webhookInputSchema = z
  .strictObject({ url, events: events.optional().describe('All of them if not given.') })
  .meta({ id: 'WebhookInput' });

export const webhookPatchSchema = z
  .strictObject({ url, events, enabled: z.boolean() })
  .partial()
  .meta({ id: 'WebhookPatch' });

export const webhookSchema = z
  .object({ id: z.uuid(), url, events, enabled: z.boolean(), createdAt: z.iso.datetime() })
  .meta({ id: 'Webhook' });

export const newWebhookSchema = webhookSchema
  .extend({ secret: z.string().describe('Verifies the signatures. It is shown only now.') })
  .meta({ id: 'NewWebhook' });

export const webhookDeliverySchema = z
  .object({
    id: z.uuid().describe('The `webhook-id` header.'),
    type: z.enum(WEBHOOK_EVENTS),
    status: z.enum(['pending', 'delivered', 'failed']),
    attempts: z.int(),
    responseStatus: z.int().nullable(),
    error: z.string().nullable(),
    nextAttemptAt: z.iso.datetime().nullable(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'WebhookDelivery' });

export type WebhookEvent = (typeof WEBHOOK_EVENTS)[number];
export type WebhookInput = z.infer<typeof webhookInputSchema>;
export type WebhookPatch = z.infer<typeof webhookPatchSchema>;
export type WebhookView = z.infer<typeof webhookSchema>;
export type NewWebhookView = z.infer<typeof newWebhookSchema>;
export type WebhookDeliveryView = z.infer<typeof webhookDeliverySchema>;
