import { expect, it } from '@jest/globals';
import { note } from '../../../../test/support/songs.js';
import { decibels, rms } from '../synth/testing/audio.js';
import { renderChipNote } from './single-note.js';
import { chipSong, filter, keyOf, playOnChip, sine, span } from './testing/voices.js';

/** The setting that puts the cutoff at 37,700 / 32 Hz, and that pitch. */
const [SETTING, KEY] = [8192 - 5 * 512, keyOf(37700 / 32)];
const steady = (fields) => filter({ cutoffs: Array(5).fill(SETTING), ...fields });
const played = (settings, key, options = {}) =>
  renderChipNote(sine({ rr: 0 }, { filter: settings }), { key, seconds: 0.6, ...options });
const level = (samples, ms = 100) => decibels(rms(span(samples, ms, ms + 20)) * Math.SQRT2);

it('has its resonance at the cutoff, and falls by 12 dB an octave above it', () => {
  expect(level(played(steady({ resonance: 28 }), KEY))).toBeCloseTo(9, 0);
  expect(level(played(steady({ resonance: 8 }), KEY))).toBeCloseTo(-6, 0);
  expect(level(played(steady(), KEY + 24))).toBeCloseTo(-24, 0);
});

it('follows the key where it is told to', () => {
  const following = filter({
    cutoffs: Array(5).fill(Math.round(SETTING - ((KEY - 60) / 12) * 512)),
    followsKey: true,
    resonance: 24,
  });
  for (const key of [72, 96]) expect(level(played(following, key))).toBeCloseTo(6, 0);
});

it('moves through its stages, holds, and is released', () => {
  const [open, closed] = [8184, SETTING - 1024];
  const sweep = filter({ cutoffs: [open, closed, closed, open, SETTING], rates: [22, 31, 0, 31], resonance: 24 });
  const samples = played(sweep, KEY, { gate: 0.4 });
  // At rate 22 the cutoff reaches the note after 156 ms, and the end of the attack after 218.
  expect([10, 300, 500].map((ms) => level(samples, ms))).toEqual([0, -23.6, 6].map((dB) => expect.closeTo(dB, 0)));
  expect(level(samples, 140)).toBeGreaterThan(4);
});

it('turns the sound over, in a song as alone', async () => {
  const voices = [sine(), sine({}, { filter: filter() })];
  const [plain, filtered] = await Promise.all(
    voices.map(async (voice) => (await playOnChip(chipSong([note(0, 45, 100)], voice, { device: 'ma5' }))).left),
  );
  const sum = span(plain, 10, 90).map((sample, frame) => sample + span(filtered, 10, 90)[frame]);
  expect(rms(sum)).toBeLessThan(0.01 * rms(span(plain, 10, 90)));
});
