import type { CodeTable } from '#formats';

/** Why a webhook cannot be registered. */
export const WEBHOOK_ERRORS = {
  'webhook-destination-refused': 'The URL is not http or https, or is private and not allowed by setting.',
  'limit-webhooks': 'The tenant has as many webhooks as it may.',
} as const satisfies CodeTable;
