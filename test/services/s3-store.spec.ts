import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { loadSettings, openStore, ServiceUnavailableError, type ObjectStore } from '#platform';
import { itKeepsTheStoreContract, keysOf } from '../../libs/platform/src/store/testing/store-contract.js';
import { externalServices } from '../support/stack.js';

const env = { ...externalServices(), CARILLON_DATA: mkdtempSync(join(tmpdir(), 'carillon-s3-')) };
let store: ObjectStore;

beforeAll(async () => {
  expect(env).toHaveProperty('CARILLON_S3_ENDPOINT');
  store = await openStore(loadSettings(env));
  await store.prepare();
});

afterAll(() => {
  store.close();
  rmSync(env.CARILLON_DATA, { recursive: true });
});

itKeepsTheStoreContract(() => store);

it('lists past the first page of a thousand', async () => {
  const keys = Array.from({ length: 1005 }, (_, index) => `many/${String(index).padStart(4, '0')}`);
  await Readable.from(keys).forEach((key) => store.put(key, Buffer.of(1)).then(), { concurrency: 8 });
  expect(await keysOf(store, 'many/')).toEqual(keys);
});

it('is unavailable with a wrong secret', async () => {
  const refused = await openStore(loadSettings({ ...env, CARILLON_S3_SECRET_KEY: 'wrong' }));
  await expect(refused.check()).rejects.toThrow(ServiceUnavailableError);
  await expect(refused.read('digits')).rejects.toThrow(ServiceUnavailableError);
  refused.close();
});
