export { createHttpAdapter } from './http-adapter.js';
export { OperationsModule } from './operations.module.js';
