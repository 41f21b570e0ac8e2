import { availableParallelism } from 'node:os';
import {
  flag,
  integer,
  isAddressRange,
  isHostAndPort,
  isOrigin,
  list,
  oneOf,
  size,
  text,
  timeoutSeconds,
  url,
} from './value-types.js';

const MIB = 2 ** 20;
const GIB = 2 ** 30;

/** Every setting. `maxFileBytes` is read from `CARILLON_MAX_FILE_BYTES`; docs/operations.md describes each. */
export const SETTING_DEFINITIONS = {
  // HTTP
  host: text.default('127.0.0.1'),
  port: integer(0, 65535).default(3000),
  publicUrl: url('http', 'https').optional(),
  adminKey: text.regex(/^[!-~]+$/, { error: 'must be printable ASCII without spaces' }).optional(),
  corsOrigins: list
    .refine((origins) => origins.every((origin) => origin === '*' || isOrigin(origin)), {
      error: 'must be * or origins such as https://shop.example, separated by commas',
    })
    .default([]),
  trustedProxies: list
    .refine((ranges) => ranges.every(isAddressRange), {
      error: 'must be IP addresses or CIDR ranges, separated by commas',
    })
    .default([]),
  countryHeader: text.regex(/^[\w-]+$/, { error: 'must be the name of a header' }).optional(),
  rateLimit: integer(0, 1e9).default(60_000),
  rateWindowSeconds: integer(1, 86_400).default(60),
  maxStreams: integer(1).default(100),
  uploadIdleSeconds: timeoutSeconds.default(30),
  uploadMinBytesPerSecond: size.default(1024),

  // Services
  data: text.default('.carillon'),
  cacheDir: text.optional(),
  databaseUrl: url('postgres', 'postgresql').optional(),
  databaseDirectUrl: url('postgres', 'postgresql').optional(),
  databasePoolSize: integer(2).default(8),
  redisUrl: url('redis', 'rediss').optional(),
  redisSentinels: list
    .refine((addresses) => addresses.every(isHostAndPort), {
      error: 'must be addresses such as sentinel-1:26379, separated by commas',
    })
    .default([]),
  redisSentinelPassword: text.optional(),
  redisPrefix: text.default('carillon'),
  s3Endpoint: url('http', 'https').refine(isOrigin, { error: 'must have no path, user or password' }).optional(),
  s3Bucket: text.regex(/^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/, { error: 'must be a bucket name' }).default('carillon'),
  s3Region: text.default('us-east-1'),
  s3AccessKey: text.optional(),
  s3SecretKey: text.optional(),
  s3SessionToken: text.optional(),
  s3Role: oneOf('instance', 'container', 'web-identity').optional(),
  s3RoleEndpoint: url('http', 'https').refine(isOrigin, { error: 'must have no path, user or password' }).optional(),
  s3PathStyle: flag.default(true),
  serviceTimeoutSeconds: timeoutSeconds.default(5),

  // Processes
  workers: integer(0, 256).default(1),
  workerThreads: integer(1, 256).default(Math.min(availableParallelism(), 8)),
  workerPort: integer(0, 65535).default(0),
  jobLockSeconds: timeoutSeconds.default(15),
  unresponsiveSeconds: timeoutSeconds.default(30),
  shutdownSeconds: timeoutSeconds.default(10),
  logLevel: oneOf('trace', 'debug', 'info', 'warn', 'error', 'silent').default('info'),

  // Limits
  maxFileBytes: size.default(16 * MIB),
  maxRecordingBytes: size.default(256 * MIB),
  maxRecordingSeconds: integer(1).default(15 * 60),
  maxUnpackedBytes: size.default(64 * MIB),
  maxEvents: integer(1).default(4_000_000),
  maxNesting: integer(1).default(64),
  maxArtworkPixels: integer(1).default(36_000_000),
  maxRenderSeconds: integer(1).default(15 * 60),
  maxImportBytes: size.default(2 * GIB),
  maxImportEntries: integer(1).default(100_000),
  maxImportUnpackedBytes: size.default(8 * GIB),

  // Pipeline
  bank: text.optional(),
  jobTimeoutSeconds: timeoutSeconds.default(120),
  jobMemoryBytes: size.default(512 * MIB),
  jobTries: integer(1, 100).default(3),
  maxQueuedJobs: integer(1).default(10_000),
  requestWaitSeconds: timeoutSeconds.default(120),
  resultTtlSeconds: timeoutSeconds.default(3600),
  maxResultBytes: size.default(GIB),
  minFreeBytes: size.default(512 * MIB),
  objectGraceSeconds: timeoutSeconds.default(3600),
  restoreSeconds: integer(1, 1e9).default(30 * 86_400),
  maxLinkSeconds: integer(1, 1e9).default(30 * 86_400),

  // Imports and delivery
  maxManifestBytes: size.default(64 * MIB),
  archiveKeepSeconds: integer(1, 1e9).default(7 * 86_400),
  publicCacheSeconds: integer(0, 365 * 86_400).default(3600),
  countDownloads: flag.default(true),
  webhookAllowPrivate: list.default([]),
  webhookRetrySeconds: list.pipe(integer(1, 7 * 86_400).array()).default([5, 300, 1800, 7200, 18_000, 36_000, 86_400]),
};
