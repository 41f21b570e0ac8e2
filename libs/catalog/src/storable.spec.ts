import { expect, it } from '@jest/globals';
import { digestOf } from './storable.js';

it('digests equal values alike, whatever the order of their keys', () => {
  expect(digestOf({ a: 1, b: { c: 2, d: undefined } })).toBe(digestOf({ b: { c: 2 }, a: 1 }));
  expect(digestOf([1, 2])).not.toBe(digestOf([2, 1]));
});
