import { describe, expect, it } from '@jest/globals';
import { inspect } from '../inspect.js';
import { bytes, hex, refusal, survivesDamage } from '../riff/testing/bytes.js';

const WITH_BLOCKS = hex('FE01 FD1E FB00 3C08 FF08 FA00 F900 F900 F703 4310');
const notesIn = (file) => inspect(file, { notes: true }).notes.map((note) => [note.key, note.startMs, note.durationMs]);
const codesIn = (file) => inspect(file).diagnostics.map(({ code }) => code);

/** Each block plays the one before it `calls` times. */
function nested(depth, calls) {
  const levels = Array.from({ length: depth }, (_, n) => [
    0xfb,
    n + 1,
    ...Array(calls).fill([0xf9, n]).flat(),
    0xfa,
    n + 1,
  ]);
  return bytes(hex('FE01 FB00 3C01 FA00'), ...levels, [0xf9, depth]);
}

describe('a tone sequence', () => {
  it("plays blocks and repeats as Nokia's player does", () => {
    expect(inspect(WITH_BLOCKS)).toMatchObject({ format: 'jts', noteCount: 5, durationMs: 2500, diagnostics: [] });
    expect(notesIn(WITH_BLOCKS)).toEqual([[60, 0, 250], [60, 500, 250], [67, 1000, 500], [67, 1500, 500], [67, 2000, 500]]); // prettier-ignore
  });

  it('has a tempo of 120 and a resolution of 64 unless it states them', () => {
    expect(notesIn(hex('FE01 4510'))).toEqual([[69, 0, 500]]);
    expect(notesIn(hex('FE01 FD0F FC60 4508'))[0][2]).toBeCloseTo(1000 / 3, 1);
  });

  it('halves the amplitude at volume 50, and rests at volume 0', () => {
    const { notes, durationMs } = inspect(hex('FE01 4510 F832 4510 F800 4510'), { notes: true });
    expect([notes.length, durationMs]).toEqual([2, 1500]);
    expect((notes[1].velocity / notes[0].velocity) ** 2).toBeCloseTo(0.5, 1);
  });

  it.each([
    ['a cut event', 'FE01 4510 45', 'jts-truncated'],
    ['a tone of no length', 'FE01 4510 4500', 'jts-bad-event'],
    ['a late tempo', 'FE01 4510 FD0F', 'jts-bad-event'],
    ['a block that plays itself', 'FE01 FB00 4510 F900 FA00 F900', 'jts-missing-block'],
  ])('reports %s and plays the rest', (_, digits, code) => {
    expect([codesIn(hex(digits)), notesIn(hex(digits))]).toEqual([[code], [[69, 0, 500]]]);
  });

  it('is refused without a tone, or where its blocks explode', () => {
    expect(refusal(hex('FE01 FD1E')).code).toBe('truncated');
    expect(refusal(nested(40, 4)).code).toBe('limit-events');
    expect(refusal(nested(100, 1)).code).toBe('limit-nesting');
  });

  it('survives damage', () => survivesDamage(WITH_BLOCKS));
});
