import { mkdtempSync, readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { ServiceUnavailableError } from '../errors.js';
import { folderStore } from './open-store.js';
import { itKeepsTheStoreContract } from './testing/store-contract.js';

const parent = mkdtempSync(join(tmpdir(), 'carillon-store-'));
const root = join(parent, 'objects');
const store = folderStore(root);

beforeAll(() => store.prepare());
afterAll(() => rmSync(parent, { recursive: true }));

itKeepsTheStoreContract(() => store);

it('shows nothing of an object while it is being written', async () => {
  async function* slowly() {
    yield Buffer.from('first half');
    expect(await store.stat('slow')).toBeUndefined();
    yield Buffer.from('second half');
  }
  expect(await store.put('slow', slowly())).toMatchObject({ bytes: 21 });
  expect(readdirSync(join(root, '.incoming'))).toEqual([]);
});

it('takes a volume that has gone for an outage, not for missing objects', async () => {
  const { key } = await store.putContent(Buffer.from('kept'));
  renameSync(root, `${root}.away`);
  for (const operation of [() => store.read(key), () => store.stat(key), () => store.put('x', Buffer.of(1))]) {
    await expect(operation()).rejects.toThrow(ServiceUnavailableError);
  }
  await expect(store.check()).rejects.toThrow('The object store is unavailable');
  renameSync(`${root}.away`, root);
  await store.check();
});

it('clears what a killed process left, but not what another is writing', async () => {
  for (const name of ['abandoned', 'in-progress']) writeFileSync(join(root, '.incoming', name), 'x');
  utimesSync(join(root, '.incoming', 'abandoned'), 0, 0);
  await store.prepare();
  expect(readdirSync(join(root, '.incoming'))).toEqual(['in-progress']);
});
