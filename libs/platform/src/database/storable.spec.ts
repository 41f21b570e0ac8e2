import { expect, it } from '@jest/globals';
import { storableJson } from './storable.js';

it('replaces what jsonb refuses, and nothing that only looks like it', () => {
  const value = { 'k\0': ['a\0b', '\ud800', '\\u0000', '\\\0', '🎵'] };
  expect(JSON.parse(storableJson(value))).toEqual({ 'k\ufffd': ['a\ufffdb', '\ufffd', '\\u0000', '\\\ufffd', '🎵'] });
});
