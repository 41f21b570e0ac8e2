import { readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { packagePath } from '../package-root.js';
import { loadSettings, SETTING_VARIABLES, unknownVariables } from './settings.js';

it('listens on loopback with the documented limits unless told otherwise', () => {
  expect(loadSettings({})).toMatchObject({
    host: '127.0.0.1',
    corsOrigins: [],
    maxFileBytes: 16_777_216,
    maxUnpackedBytes: 67_108_864,
    maxEvents: 4_000_000,
    maxNesting: 64,
    maxRenderSeconds: 900,
    maxImportBytes: 2_147_483_648,
    maxImportEntries: 100_000,
    maxImportUnpackedBytes: 8_589_934_592,
  });
});

it('reads sizes, lists and flags, and takes a blank for unset', () => {
  const settings = loadSettings({
    CARILLON_MAX_FILE_BYTES: '1.5 MiB',
    CARILLON_MAX_IMPORT_BYTES: '2GB',
    CARILLON_CORS_ORIGINS: 'https://a.example, http://localhost:5173,',
    CARILLON_S3_PATH_STYLE: 'no',
    CARILLON_REDIS_URL: ' ',
  });
  expect(settings).toMatchObject({
    maxFileBytes: 1_572_864,
    maxImportBytes: 2e9,
    corsOrigins: ['https://a.example', 'http://localhost:5173'],
    s3PathStyle: false,
  });
  expect(settings.redisUrl).toBeUndefined();
});

it.each([
  ['CARILLON_PORT', '70000'],
  ['CARILLON_PORT', '80a'],
  ['CARILLON_MAX_FILE_BYTES', '16 parsecs'],
  ['CARILLON_MAX_FILE_BYTES', '0'],
  ['CARILLON_CORS_ORIGINS', 'https://a.example/path'],
  ['CARILLON_TRUSTED_PROXIES', 'yes'],
  ['CARILLON_LOG_LEVEL', 'loud'],
  ['CARILLON_ADMIN_KEY', 'two words'],
  ['CARILLON_S3_ENDPOINT', 'http://127.0.0.1:9000'],
])('names %s when it is %s', (variable, value) => {
  expect(() => loadSettings({ [variable]: value })).toThrow(variable);
});

it('names every bad variable at once, and quotes no value', () => {
  expect(() => loadSettings({ CARILLON_PORT: '-1', CARILLON_DATABASE_URL: 'mysql://me:hunter2@db/x' })).toThrow(
    new Error(
      'CARILLON_PORT must be a whole number from 0 to 65535; ' +
        'CARILLON_DATABASE_URL must be a URL that starts with postgres:// or postgresql://',
    ),
  );
});

it('notices a misspelt variable', () => {
  expect(unknownVariables({ CARILLON_PROT: '1', CARILLON_PORT: '1', CARILLON_KEY: 'k', HOME: '/' })).toEqual(['CARILLON_PROT']);
});

it('has every setting in the manual, and no other', () => {
  const manual = readFileSync(packagePath('docs', 'operations.md'), 'utf8');
  const documented = [...manual.matchAll(/^\| `(CARILLON_\w+)`/gm)].map(([, variable]) => variable);
  expect(documented.sort()).toEqual([...SETTING_VARIABLES].sort());
});
