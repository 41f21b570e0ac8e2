import { describe, expect, it } from '@jest/globals';
import { audioFormatWithExtension, DELIVERY_INFO, describeRange, isInRange, RANGES } from './index.js';

describe('descriptors', () => {
  it.each([
    ['ogg', 'opus'],
    ['OGA', 'opus'],
    ['mp3', 'mp3'],
    ['wma', undefined],
  ])('take the extension %s to mean %s', (extension, format) =>
    expect(audioFormatWithExtension(extension)).toBe(format),
  );

  it('rank no two offers alike', () => {
    const ranks = Object.values(DELIVERY_INFO).flatMap(({ richness }) => richness ?? []);
    expect(new Set(ranks).size).toBe(ranks.length);
  });
});

it.each([
  ['rate', [4000, 192_000], [3999, 192_001, 8000.5, '8000'], 'a whole number from 4000 to 192000'],
  ['time', [0, 0.5, 1e9], [-1, Infinity, NaN], '0 or more seconds'],
  ['length', [0.001, Infinity], [0, NaN], 'more than 0 seconds'],
  ['maxBytes', [1, 2 ** 40], [0, 1.5, Infinity], 'a whole number of 1 or more'],
])('the range %s', (name, taken, refused, words) => {
  expect([...taken, ...refused].filter((value) => isInRange(value, RANGES[name]))).toEqual(taken);
  expect(describeRange(RANGES[name])).toBe(words);
});
