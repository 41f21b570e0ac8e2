import { describe, expect, it } from '@jest/globals';
import { bufferSource } from './byte-source.js';
import { filesOf } from './entry-names.js';
import { readNestedDirectory } from './nested.js';
import { zipOf } from './testing/zip.js';
import { unpackEntry } from './unpack-entry.js';
import { placeOf, readZipDirectory } from './zip-directory.js';

const LIMITS = { maxEntries: 100_000, maxUnpackedBytes: 1 << 30 };

async function contentsOf(zip, limits = {}) {
  const source = bufferSource(zip);
  const contents = {};
  for (const { path, location, problem } of filesOf(await readNestedDirectory(source, { ...LIMITS, ...limits }))) {
    // A location is stored with an import's row, and read back by another worker.
    const stored = JSON.parse(JSON.stringify(location));
    contents[path] = problem?.message ?? (await unpackEntry(source, stored, 1 << 20)).toString('latin1');
  }
  return contents;
}

describe('nested archives', () => {
  it.each([0, 8])('lists and unpacks them when packed by method %d', async (method) => {
    const innermost = zipOf({ 'c.mid': 'third' });
    const inner = zipOf([
      { name: 'b.mid', content: 'second' },
      { name: 'game', content: innermost, method },
    ]);
    const zip = zipOf([
      { name: 'a.mid', content: 'first' },
      { name: 'old/inner.jar', content: inner, method },
      { name: 'other.zip', content: zipOf({ 'b.mid': 'fourth' }), method },
    ]);
    expect(await contentsOf(zip)).toEqual({
      'a.mid': 'first',
      'old/inner.jar/b.mid': 'second',
      'old/inner.jar/game/c.mid': 'third',
      'other.zip/b.mid': 'fourth',
    });
    const entries = await readNestedDirectory(bufferSource(zip), LIMITS);
    expect(new Set(entries.map(({ location }) => placeOf(location))).size).toBe(4);
  });

  it('leaves a workbook shut', async () => {
    const zip = zipOf({ 'list.xlsx': zipOf({ '[Content_Types].xml': '', 'xl/workbook.xml': '' }) });
    expect(Object.keys(await contentsOf(zip))).toEqual(['list.xlsx']);
  });

  it('names an archive that is cut, too deep or leads out of itself, and goes on', async () => {
    const zip = zipOf({
      'cut.zip': zipOf({ a: 'a' }).subarray(0, 40),
      'deep.zip': zipOf({ 'deeper.zip': zipOf({ a: 'a' }) }),
      'out.zip': zipOf({ '../a.mid': 'junk' }),
      'a.mid': 'tone',
    });
    expect(await contentsOf(zip, { maxNesting: 2 })).toEqual({
      'cut.zip': expect.stringMatching(/cannot be opened/),
      'deep.zip/deeper.zip': expect.stringMatching(/limit of 2 levels/),
      'out.zip/../a.mid': expect.stringMatching(/leads out/),
      'a.mid': 'tone',
    });
  });

  it.each([
    [{ maxEntries: 5 }, 'limit-import-entries'],
    [{ maxUnpackedBytes: 30_000 }, 'limit-import-unpacked-size'],
  ])('counts all levels against %j', async (limits, code) => {
    const inner = zipOf({ a: 'a'.repeat(10_000), b: 'b'.repeat(10_000) });
    await expect(contentsOf(zipOf({ '1.zip': inner, '2.zip': inner }), limits)).rejects.toMatchObject({ code });
  });
});

describe('a directory whose count has wrapped around', () => {
  const withCount = (count) => {
    const zip = zipOf(Array.from({ length: 9 }, (_, index) => ({ name: `${index}`, method: 0 })));
    zip.writeUInt32LE(count * 0x10001, zip.length - 14);
    return bufferSource(zip);
  };

  it.each([0, 5])('is read to its end when it states %d entries', async (count) => {
    expect(await readZipDirectory(withCount(count), LIMITS)).toHaveLength(9);
  });

  it('still meets the limit', async () => {
    await expect(readZipDirectory(withCount(5), { ...LIMITS, maxEntries: 8 })).rejects.toThrow(/limit is 8 entries/);
  });
});
