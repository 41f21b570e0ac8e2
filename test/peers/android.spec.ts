import { describe, expect, it } from '@jest/globals';
import { DLS_MODULATORS } from '#formats';
import { convertSong } from '#transcode';
import { median } from '../../bench/measure.mjs';
import { instrumentWith, sineWave } from '../../libs/render/src/chip/testing/voices.js';
import { playedOnAndroid } from '../support/android-fidelity.js';
import { corpusFiles, sampleOf } from '../support/corpus.js';
import { note, songOf } from '../support/songs.js';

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

  it('keeps the sound of MIDI when the bank is embedded, drums included', async () => {
    const scores = [];
    for (const { read } of wild.filter(({ format }) => format === 'smf').filter((_, index) => index % 60 === 7)) {
      const played = await playedOnAndroid(read(), 10, 30, true);
      expect([played.refusal, played.findings.map(({ code }) => code)]).toEqual([undefined, []]);
      expect(played.clippedShare).toBeLessThanOrEqual(0.001);
      scores.push(played.fidelity);
    }
    expect(median(scores)).toBeGreaterThan(0.9);
    expect(Math.min(...scores)).toBeGreaterThan(0.8);
  }, 120_000);

  it("plays a file's own drum kit, and not Android's", async () => {
    const voice = { kind: 'sampled', wave: sineWave(441, 22050, 11025), rootKey: 38, exclusiveGroup: 0 };
    const kit = instrumentWith({ ...voice, parameters: {}, modulators: DLS_MODULATORS }, { role: 'drums' });
    const { bytes } = await convertSong(songOf([note(0, 38, 400)], { instruments: [kit] }), 'xmf0');
    expect((await playedOnAndroid(bytes, 1)).fidelity).toBeGreaterThan(0.8);
  });

  it('keeps the sound of SMAF, in small files', () => {
    expect(smaf.length).toBeGreaterThan(10);
    expect(median(smaf.map(({ fidelity }) => fidelity))).toBeGreaterThan(0.91);
    expect(median(smaf.map(({ bytes }) => bytes))).toBeLessThan(150_000);
  });
});
