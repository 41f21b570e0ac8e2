import { describe, expect, it } from '@jest/globals';
import { median } from '../../bench/measure.mjs';
import { playedOnAndroid } from '../support/android-fidelity.js';
import { corpusFiles, sampleOf } from '../support/corpus.js';

const wild = corpusFiles().filter(({ origin, expect }) => origin === 'wild' && expect === 'reads');
/** Loud unisons and effects, notes outside the range of Android's instruments, and more notes than it has voices. */
const HARD = /UI-Click2\.mid|Claps\.mid|UI-Click15\.mid|-COMP\.MID|-DRUMS\.MID/;

describe('Mobile XMF on libsonivox', () => {
  const smaf = [];

  it.each([
    ...new Set([
      ...sampleOf(
        wild.filter(({ format }) => /smaf|smf|xmf/.test(format)),
        3,
      ),
      ...wild.filter(({ file }) => HARD.test(file)),
    ]),
  ])('opens $file, which sounds and does not clip', async ({ read, format }) => {
    const played = await playedOnAndroid(read(), 4, 30);
    if (!played) return;
    if (format === 'smaf') smaf.push(played);
    expect(played.refusal).toBeUndefined();
    expect(played.peak).toBeGreaterThan(0.003);
    expect(played.clippedShare).toBeLessThanOrEqual(0.001);
    expect(played.findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  it('keeps the sound of SMAF, in small files', () => {
    expect(smaf.length).toBeGreaterThan(10);
    expect(median(smaf.map(({ fidelity }) => fidelity))).toBeGreaterThan(0.91);
    expect(median(smaf.map(({ bytes }) => bytes))).toBeLessThan(150_000);
  });
});
