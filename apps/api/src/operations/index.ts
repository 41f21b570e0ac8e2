export { createHttpAdapter } from './http-adapter.js';
export { OperationsModule } from './operations.module.js';
export { RateLimitedError, RateLimiter } from './rate-limiter.js';
