export { backUp, moveInstallation, readBackupManifest, restore, type Transfer } from './backup/backup.js';
export { connectionOf, withSession } from './database/connection.js';
export { Database } from './database/database.js';
export { applyMigrations, pendingMigrations, readMigrations } from './database/migrations.js';
export { Notices } from './database/notices.js';
export { asOutage } from './database/outage.js';
export { storable, storableJson } from './database/storable.js';
export { withDeadline } from './deadline.js';
export { freePort } from './embedded/free-port.js';
export { assertInstalled, attachToDatabase, Installation, withDatabase } from './embedded/installation.js';
export type { ServerProcess } from './embedded/server-process.js';
export { causeOf, errorCode, errorMessage, ServiceUnavailableError, SetupError, type ServiceName } from './errors.js';
export * from './generated/prisma/client.js';
export { Health, type Readiness } from './health.js';
export { assertMigrated, migrate } from './migrate.js';
export { packagePath } from './package-root.js';
export { Platform } from './platform.js';
export { PlatformModule } from './platform.module.js';
export { Queues } from './queue/queues.js';
export { retrying } from './retry.js';
export {
  loadSettings,
  SETTING_VARIABLES,
  unknownVariables,
  variableOf,
  type Environment,
  Settings,
} from './settings/settings.js';
export type { ByteRange, Denial, ObjectInfo } from './store/adapter.js';
export { CONTENT_PREFIX, contentKey, hashOfKey, sha256Of } from './store/keys.js';
export { ObjectMissingError, ObjectStore, type ObjectSource, type StoredObject } from './store/object-store.js';
export { folderStore, openStore } from './store/open-store.js';
export { ObjectTooLargeError } from './store/scratch.js';
export { createLogger, Logger } from './telemetry/logger.js';
export { currentRequestId, withRequestId } from './telemetry/request-id.js';
export { lackingFiles } from './backup/lacking-files.js';
