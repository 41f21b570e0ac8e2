/** Refusals that any route may give. */
export const OPERATIONS_ERRORS = {
  'service-unavailable': 'The database, the job queue or the object store is down; `/readyz` says which.',
  'limit-rate': 'The key has made more requests than the rate limit allows; `Retry-After` says when to go on.',
  'limit-upload-speed': 'The request body stalled, or arrived more slowly than the limit.',
} as const satisfies Record<string, string>;
