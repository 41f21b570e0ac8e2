export { createOpenApiDocument } from './openapi.js';
export { type RunningApi, startApi } from './start-api.js';
