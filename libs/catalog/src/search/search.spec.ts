import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { fold, tokenize } from '../indexing/folding.js';
import { corrections, deletionHashes, slipsBetween } from '../indexing/typos.js';

const SEED = { seed: 1, numRuns: 300 };

describe('fold', () => {
  it.each([
    ['Für Élise', 'fur elise'],
    ['Straße', 'STRASSE'],
    ['İstanbul', 'istanbul'],
    ['Søren Łódź', 'soren lodz'],
    ['ＡＢＣ１２３', 'abc123'],
    ['ﾄﾞﾗｴﾓﾝ', 'どらえもん'],
    ['メロディー', 'メロデイ'],
    ['Don’t', "don't"],
  ])('makes %s equal to %s', (a, b) => {
    expect(fold(a)).toBe(fold(b));
  });

  it('keeps voiced kana apart', () => {
    expect(fold('かき')).not.toBe(fold('かぎ'));
  });
});

it('splits text where its script changes to or from one without spaces', () => {
  const tokens = tokenize('ルパン三世Theme(78)').map(({ letters, unspaced }) => [letters.join(''), unspaced]);
  expect(tokens).toEqual([
    ['るぱん三世', true],
    ['theme', false],
    ['78', false],
  ]);
});

describe('typos', () => {
  const letter = fc.constantFrom(...'abcdefghijklmnopqrstuvwxyz');
  const slip = fc.tuple(fc.nat(3), fc.nat(), letter);

  function slipped(word: string[], [kind, place, other]: [number, number, string]) {
    const at = place % (word.length - 1);
    return [
      word.with(at, other),
      word.toSpliced(at, 1),
      word.toSpliced(at, 0, other),
      word.toSpliced(at, 2, word[at + 1], word[at]),
    ][kind];
  }

  function isCandidate(typed: string[], word: string[]) {
    const hashes = new Set(deletionHashes('tenant', word.join('')));
    return deletionHashes('tenant', typed.join('')).some((hash) => hashes.has(hash));
  }

  it('finds any word of four letters or more after one slip', () => {
    const property = fc.property(fc.array(letter, { minLength: 4, maxLength: 14 }), slip, (word, made) => {
      const typed = slipped(word, made);
      return isCandidate(typed, word) && corrections(typed, [word.join('')]).length === 1;
    });
    fc.assert(property, SEED);
  });

  it('has any long word as a candidate after two', () => {
    const property = fc.property(fc.array(letter, { minLength: 9, maxLength: 14 }), slip, slip, (word, first, second) =>
      isCandidate(slipped(slipped(word, first), second), word),
    );
    fc.assert(property, SEED);
  });

  it('counts a swap as one slip, and an unfinished word as none', () => {
    expect(slipsBetween([...'elsie'], [...'elise'])).toBe(1);
    expect(slipsBetween([...'greens'], [...'greensleeves'])).toBe(0);
    expect(corrections([...'love'], ['dive', 'live', 'love'])).toEqual([
      { word: 'love', slips: 0 },
      { word: 'live', slips: 1 },
    ]);
  });
});
