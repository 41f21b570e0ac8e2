// Not from `#platform`, which would load Nest, Prisma and BullMQ into every test file.
export { loadSettings } from '../../libs/platform/src/settings/settings.js';
export { contentKey, sha256Of } from '../../libs/platform/src/store/keys.js';
export type { ObjectStore } from '../../libs/platform/src/store/object-store.js';
export { openStore } from '../../libs/platform/src/store/open-store.js';
