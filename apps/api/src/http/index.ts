export { AcceptsFile } from './bodies.js';
export { Caller, IdempotencyKey, IdParam, TenantId } from './caller.js';
export { FileSender, listsETag, type SentFile } from './file-sender.js';
export { publicOrigin } from './origin.js';
export * from './queries.js';
export * from './results.js';
export { Route, type RouteScope } from './route.js';
export { AcceptsTone, type Upload, UploadReader } from './upload-reader.js';
export { parseRequest } from './validation.js';
