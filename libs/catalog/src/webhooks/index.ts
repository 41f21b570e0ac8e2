export * from './codes.js';
export * from './destination-policy.js';
export * from './webhook-schemas.js';
export * from './webhooks.js';
