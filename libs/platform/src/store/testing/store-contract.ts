import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, it } from '@jest/globals';
import { contentKey, sha256Of } from '../keys.js';
import { ObjectMissingError, type ObjectStore } from '../object-store.js';
import { ObjectTooLargeError } from '../scratch.js';

const ABC_SHA256 = 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad';

export async function keysOf(store: ObjectStore, prefix?: string) {
  return (await Readable.from(store.list(prefix)).toArray()).map(({ key }) => key);
}

/** What every adapter has to do. */
export function itKeepsTheStoreContract(current: () => ObjectStore) {
  it('stores content under its hash, from bytes and from a stream', async () => {
    const expected = { key: `content/ba/${ABC_SHA256}`, sha256: ABC_SHA256, bytes: 3 };
    expect(await current().putContent(Uint8Array.of(0, 97, 98, 99, 0).subarray(1, 4))).toEqual(expected);
    expect((await current().read(expected.key)).toString()).toBe('abc');
    expect(await current().putContent(Readable.from([Buffer.from('a'), Buffer.from('bc')]))).toEqual(expected);
    expect(await current().hash(expected.key)).toBe(ABC_SHA256);
    expect(await current().stat(expected.key)).toMatchObject({ bytes: 3 });
  });

  it('stores an empty object', async () => {
    const { key } = await current().putContent(Readable.from([]));
    expect(await current().read(key)).toHaveLength(0);
  });

  it.each([
    [0, 0],
    [0, 3],
    [4, 6],
    [9, 9],
  ])('reads bytes %i to %i', async (start, end) => {
    await current().put('digits', Buffer.from('0123456789'));
    const part = await buffer(await current().stream('digits', { start, end }));
    expect(part.toString()).toBe('0123456789'.slice(start, end + 1));
  });

  it('takes one large stream from two writers at once', async () => {
    const bytes = randomBytes(17 * 2 ** 20);
    await Promise.all([1, 2].map(() => current().putContent(Readable.from([bytes]))));
    expect(await current().hash(contentKey(sha256Of(bytes)))).toBe(sha256Of(bytes));
  });

  it('tells a missing object from an outage', async () => {
    await current().put('gone', Buffer.from('x'));
    await current().delete('gone');
    await current().delete('gone');
    expect(await current().stat('gone')).toBeUndefined();
    await expect(current().read('gone')).rejects.toThrow(ObjectMissingError);
    await expect(current().stream('gone')).rejects.toThrow(ObjectMissingError);
  });

  it('keeps the old object when a stream fails, and passes that failure on', async () => {
    await current().put('kept', Buffer.from('old'));
    async function* broken() {
      yield Buffer.from('new');
      throw new Error('the client went away');
    }
    await expect(current().put('kept', broken())).rejects.toThrow('the client went away');
    expect((await current().read('kept')).toString()).toBe('old');
  });

  it('refuses a stream past its limit, and stores none of it', async () => {
    const before = await keysOf(current());
    const source = Readable.from([Buffer.alloc(6), Buffer.alloc(5)]);
    await expect(current().putContent(source, { maxBytes: 10 })).rejects.toThrow(ObjectTooLargeError);
    expect(await keysOf(current())).toEqual(before);
  });

  it('lists by prefix, in the order of the keys', async () => {
    for (const key of ['list/b/2', 'list/a', 'list/b/1', 'list/b-', 'listed'])
      await current().put(key, Buffer.from(key));
    expect(await keysOf(current(), 'list/')).toEqual(['list/a', 'list/b-', 'list/b/1', 'list/b/2']);
    expect(await keysOf(current(), 'list/b')).toEqual(['list/b-', 'list/b/1', 'list/b/2']);
    expect(await keysOf(current(), 'nothing/')).toEqual([]);
  });

  it.each(['../outside', '/absolute', 'a/../b', 'a//b', '.incoming/x', 'a\\b', ''])(
    'refuses the key %j',
    async (key) => {
      await expect(current().put(key, Buffer.from('x'))).rejects.toThrow(RangeError);
      await expect(current().read(key)).rejects.toThrow(RangeError);
    },
  );
}
