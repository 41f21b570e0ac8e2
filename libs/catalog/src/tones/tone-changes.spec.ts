import { describe, expect, it } from '@jest/globals';
import { effectiveText, newTone, revisedTone } from './tone-changes.js';
import { offerFor } from '../rights/sale.js';

const NOW = new Date('2026-01-01T00:00:00Z');
const FILE = { name: 'a.mid', sha256: 'a', bytes: 1 };
const DRAFT = { sku: '1', file: FILE, fields: { artist: 'Given', price: 0.99, tags: ['x'], currency: 'eur' } };

function readyTone() {
  const tone = { ...newTone('tenant', DRAFT, NOW), status: 'ready', embedded: { title: 'Own', artist: 'Own' } };
  return { ...tone, ...effectiveText(tone) };
}

describe('revisedTone', () => {
  it('gives the same tone for the same draft', () => {
    const tone = readyTone();
    expect(revisedTone(tone, { ...DRAFT, reading: { rescue: false }, sideFiles: [] }, NOW)).toBe(tone);
  });

  it.each([
    ['a price', { fields: { price: 2 } }, { revision: 1, status: 'ready', price: 2 }],
    ["the file's own title", { fields: { title: 'Own' } }, { revision: 1, status: 'ready' }],
    ['another title', { fields: { title: 'New' } }, { revision: 2, status: 'ready', title: 'New' }],
    ['null text', { fields: { artist: null } }, { revision: 2, artist: 'Own' }],
    ['empty text', { fields: { artist: '' } }, { revision: 2, artist: null }],
    ['a file name', { file: { ...FILE, name: 'b.mid' }, fields: {} }, { revision: 1, fileName: 'b.mid' }],
    [
      'another file',
      { file: { ...FILE, sha256: 'b' }, fields: {} },
      { revision: 2, status: 'processing', title: null },
    ],
    ['a side file', { sideFiles: [FILE], fields: {} }, { revision: 2, status: 'processing', artist: 'Given' }],
  ])('calls for no more work than it must after %s', (_, draft, expected) => {
    expect(revisedTone(readyTone(), draft, NOW)).toMatchObject({ version: 2, ...expected });
  });

  it('reads a rejected tone again only when told to', () => {
    const rejected = { ...readyTone(), status: 'rejected' };
    expect(revisedTone(rejected, { fields: { title: 'New' } }, NOW)).toMatchObject({ status: 'rejected', revision: 1 });
    expect(revisedTone(rejected, DRAFT, NOW, true)).toMatchObject({ status: 'processing', revision: 2 });
  });
});

it('includes the whole of a last day that is given as a date', () => {
  const tone = revisedTone(readyTone(), { fields: { availableFrom: '2026-03-01', availableUntil: '2026-03-01' } }, NOW);
  expect(() => offerFor(tone, {}, new Date('2026-02-28T23:59:59Z'))).toThrow('not available before');
  expect(() => offerFor(tone, {}, new Date('2026-03-01T23:59:59Z'))).not.toThrow();
  expect(() => offerFor(tone, {}, new Date('2026-03-02T00:00:00Z'))).toThrow('was available until');
});
