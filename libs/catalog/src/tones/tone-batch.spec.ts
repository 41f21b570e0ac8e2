import { describe, expect, it } from '@jest/globals';
import { ToneBatch } from './tone-batch.js';
import { newTone } from './tone-changes.js';

const fileOf = (sha256: string) => ({ name: 'a.mid', sha256, bytes: 1 });
const stored = (fields = {}, more = {}) => ({
  ...newTone('tenant', { sku: '1', file: fileOf('a'), fields, unchecked: true }, new Date()),
  status: 'ready',
  ...more,
});
const batchOf = (tones, requireReview = false) =>
  new ToneBatch('tenant', tones, { by: { importId: 'i' }, requireReview });

describe('a row with the sku of a tone', () => {
  it.each([
    ['Ace', 'Ace', 'b', 'updated'],
    ['Ace', 'Bolt', 'b', 'created'],
    ['Ace', undefined, 'b', 'provider-conflict'],
    [undefined, 'Ace', 'b', 'provider-conflict'],
    [undefined, 'Ace', 'a', 'updated'],
  ])('of provider %s, from %s, with file %s, is %s', (owner, provider, sha256, expected) => {
    const saved = batchOf([stored({ provider: owner })]).save({ sku: '1', file: fileOf(sha256), fields: { provider } });
    expect(saved.error?.code ?? saved.outcome).toBe(expected);
  });

  it('changes nothing yet if it brings another file, and says what it would', () => {
    const tone = stored({ price: 1 });
    const batch = batchOf([tone]);
    const { changes, stagedId } = batch.save({ sku: '1', file: fileOf('b'), fields: { price: 2 } });
    expect(changes).toEqual({ price: { old: 1, new: 2 }, file: { old: fileOf('a'), new: fileOf('b') } });
    expect(batch.staged).toMatchObject([{ id: stagedId }]);
    expect(batch.changes).toEqual([{ before: tone, after: tone }]);
  });

  it('does not publish a draft under review', () => {
    const batch = batchOf([stored({ publication: 'draft' })], true);
    batch.save({ sku: '1', fields: { publication: 'published' } });
    batch.save({ sku: '2', file: fileOf('b'), fields: { publication: 'published' } });
    expect(batch.changes.map(({ after }) => after.publication)).toEqual(['draft', 'draft']);
  });

  it('may repeat the unknown values that the tone has, but add none', () => {
    const fields = { territories: ['NARNIA'], currency: 'ABC', isrc: 'pending' };
    const batch = batchOf([stored(fields)]);
    expect(batch.save({ sku: '1', fields }).outcome).toBe('unchanged');
    expect(batch.save({ sku: '1', fields: { currency: 'ABD' } }).error.message).toMatch('not a currency');
  });
});

it('never makes a deleted tone again, or gives a sku to two', () => {
  const other = stored({}, { sku: '2' });
  const batch = batchOf([stored(), other]);
  expect(batch.save({ id: 'gone', file: fileOf('a'), fields: {} }).outcome).toBe('missing');
  expect(batch.save({ id: other.id, sku: '1', fields: {} }).error.code).toBe('sku-taken');
});
