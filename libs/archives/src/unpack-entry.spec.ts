import { describe, expect, it } from '@jest/globals';
import { zipOf } from './testing/zip.js';
import { bufferSource, windowedSource } from './byte-source.js';
import { unpackEntry } from './unpack-entry.js';
import { readZipDirectory } from './zip-directory.js';

const LIMITS = { maxEntries: 1000, maxUnpackedBytes: 1 << 30 };

async function unpack(entry) {
  const source = bufferSource(zipOf([{ name: 'a', ...entry }]));
  const [{ location }] = await readZipDirectory(source, LIMITS);
  return (await unpackEntry(source, location, 200_000)).toString();
}

describe('unpackEntry', () => {
  it.each([{ content: '' }, { content: 'stored', method: 0 }, { content: 'long'.repeat(40_000) }])(
    'unpacks entry %#',
    async (entry) => expect(await unpack(entry)).toBe(entry.content),
  );

  it.each([
    [{ content: 'x'.repeat(100_000), statedBytes: 10 }, /more than the 10 bytes that it states/],
    [{ content: 'x', crc: 1 }, /checksum/],
    [{ content: 'x'.repeat(200_001) }, /The limit is 200000 bytes/],
  ])('refuses entry %#', (entry, message) => expect(unpack(entry)).rejects.toThrow(message));

  it('reads many small entries with one request', async () => {
    const zip = zipOf(Array.from({ length: 100 }, (_, index) => ({ name: `${index}`, content: `tone ${index}` })));
    let requests = 0;
    const source = windowedSource(zip.length, async (start, end) => (requests++, zip.subarray(start, end)));
    for (const { location } of await readZipDirectory(bufferSource(zip), LIMITS))
      await unpackEntry(source, location, 99);
    expect(requests).toBe(1);
  });

  it('does not blame the archive for a failing store', async () => {
    const outage = new Error('The store is down');
    await expect(readZipDirectory({ size: 100, read: () => Promise.reject(outage) }, LIMITS)).rejects.toBe(outage);
  });
});
