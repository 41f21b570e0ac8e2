import { describe, expect, it } from '@jest/globals';
import { placeByNotes } from './alignment.js';

const KEYS = [60, 64, 67, 65, 62, 59, 60, 72];
const tune = (fromMs, { octave = 0, speed = 1 } = {}) =>
  KEYS.map((key, at) => ({ key: key + 12 * octave, startMs: fromMs + (500 * at) / speed }));
const INTRO = [0, 700, 1400].map((startMs) => ({ key: 36, startMs }));

describe('placeByNotes', () => {
  it('finds a melody that starts after an introduction, in another octave, at its first time round', () => {
    expect(placeByNotes(tune(0, { octave: 1 }), [...INTRO, ...tune(6600), ...tune(20_000)], 1, 0)).toBe(6600);
  });

  it('allows for a set-up bar, a section and a speed', () => {
    expect(placeByNotes(tune(250, { speed: 2 }), [...tune(0), ...tune(8000)], 2, 8000)).toBe(7500);
  });

  it('leaves a result that matches nowhere where it was expected', () => {
    expect(placeByNotes([{ key: 61, startMs: 0 }], tune(0), 1, 300)).toBe(300);
  });
});
