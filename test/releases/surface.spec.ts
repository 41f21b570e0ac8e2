import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { ROOT } from '../support/processes.js';
import { pinnedFile, readSurface, RELEASES, SURFACE_PARTS } from './releases.js';
import { Surface } from './surface/surface.mjs';

/** Changes of a declaration that no working program can notice, each with the reason. */
const HARMLESS = [
  // ca1ef3d declared up to 1,000, and then refused all but whole numbers from 6 to 510.
  /[ .]bitrate (has lost: number|demands more: at (least 6|most 510))$/,
];

describe.each(RELEASES)('a program written against %s', (release) => {
  it.each(SURFACE_PARTS)('finds all its %s', (part) => {
    const file = pinnedFile(release, `${part}.tsv`);
    const pinned = Surface.parse(readFileSync(file, 'utf8'));
    expect(pinned.subjects.size).toBeGreaterThan(0);
    const breaks = pinned.breaksIn(Surface.parse(readSurface(part, ROOT, file)));
    expect(breaks.filter((line) => !HARMLESS.some((pattern) => pattern.test(line)))).toEqual([]);
  });
});

describe('the comparison', () => {
  const before = Surface.parse('a\t"x"\trequires p\nb\tat most 5\tat least 1');

  it('lets a surface grow, and its demands loosen', () => {
    expect(before.breaksIn(Surface.parse('a\t"x"\t"y"\nb\tat most 9\nc\trequires q'))).toEqual([]);
  });

  it('names what is lost, and what is demanded', () => {
    expect(before.breaksIn(Surface.parse('a\trequires p\trequires q\tat least 0'))).toEqual([
      'a has lost: "x"',
      'a demands more: requires q',
      'a demands more: at least 0',
      'b is gone',
    ]);
    expect(before.breaksIn(Surface.parse('a\t"x"\nb\tat most 4'))).toEqual(['b demands more: at most 4']);
  });
});
