import { expect, it } from '@jest/globals';
import { digestOf, storableJson } from './storable.js';

it('replaces what jsonb refuses, and nothing that only looks like it', () => {
  const value = { 'k\0': ['a\0b', '\ud800', '\\u0000', '\\\0', '🎵'] };
  expect(JSON.parse(storableJson(value))).toEqual({ 'k\ufffd': ['a\ufffdb', '\ufffd', '\\u0000', '\\\ufffd', '🎵'] });
});

it('digests equal values alike, whatever the order of their keys', () => {
  expect(digestOf({ a: 1, b: { c: 2, d: undefined } })).toBe(digestOf({ b: { c: 2 }, a: 1 }));
  expect(digestOf([1, 2])).not.toBe(digestOf([2, 1]));
});
