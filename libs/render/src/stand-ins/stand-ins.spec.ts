import { expect, it } from '@jest/globals';
import { gmInstrument } from '#formats';
import { note } from '../../../../test/support/songs.js';
import { chipSong, envelope, filter, keyOf, peakOf, RATE, span, wavetableVoice } from '../chip/testing/voices.js';
import { fmProgramVoice } from '../fm-bank/voices.js';
import { renderPcm } from '../preview/render.js';
import { amplitudeAt, decibels, preset, rms, sineVoice } from '../synth/testing/audio.js';
import { DRUM_RECIPES } from './drum-recipes.js';

const bank = { presets: [preset(0, sineVoice()), preset(0, sineVoice(), { drums: true })] };

async function play(voice, key = 60, fields = {}) {
  const song = chipSong([note(0, key, 900)], voice, { device: 'ma3', ...fields });
  return (await renderPcm(song, { bank, rate: RATE, effects: false })).channels;
}

function romVoice(rom, fields = {}) {
  const { rate, loopStart, end } = DRUM_RECIPES[rom];
  return wavetableVoice({ source: { rom }, rate, loopStart, end, ...fields });
}

const lengthOf = (samples) => samples.findLastIndex((sample) => Math.abs(sample) > 1e-3) / RATE;

it.each([0, 1, 2, 3, 4, 5, 6])('has a wave for ROM wave %i, which lasts as that one does', async (rom) => {
  const { rate, loopStart, end } = DRUM_RECIPES[rom];
  const [left] = await play(romVoice(rom));
  expect(peakOf(left)).toBeGreaterThan(0.05);
  expect(lengthOf(left)).toBeCloseTo(loopStart < end ? 0.9 : end / rate, 1);
});

it("keeps a ROM voice's own rate, envelope and pan", async () => {
  const [[usual], [slow], [quiet], [left, right]] = await Promise.all(
    [{}, { rate: 9500 }, { envelope: envelope({ tl: 8 }) }, { pan: 31, panEnabled: true }].map((fields) =>
      play(romVoice(1, fields)),
    ),
  );
  expect(lengthOf(slow) / lengthOf(usual)).toBeCloseTo(2, 1);
  expect(decibels(rms(quiet) / rms(usual))).toBeCloseTo(-6, 1);
  expect(peakOf(left)).toBeLessThan(peakOf(right) / 1000);
});

it('makes a pitch of a short loop in a ROM wave', async () => {
  const [left] = await play(romVoice(3, { rate: 6600, loopStart: 9, end: 24 }));
  const [pitch, beside] = [440, 500].map((hertz) => amplitudeAt(span(left, 100, 800), keyOf(hertz), RATE));
  expect(pitch).toBeGreaterThan(100 * beside);
});

it("plays the MA-5's noise through its filter", async () => {
  const noise = filter({ noise: true, resonance: 31, cutoffs: Array(5).fill(8192 - 5 * 512) });
  const [left] = await play(romVoice(0, { rate: 0, filter: noise }), 60, { device: 'ma5' });
  const around = (hertz) =>
    Math.hypot(
      ...[0.96, 0.98, 1, 1.02, 1.04].map((near) => amplitudeAt(span(left, 100, 800), keyOf(near * hertz), RATE)),
    );
  expect(around(1180)).toBeGreaterThan(10 * around(4000));
});

it("plays a chip's programs on the FM set and its sampled drums on our waves, whatever the bank", async () => {
  expect(await play(undefined, 60, { instruments: [gmInstrument(24)] })).toEqual(await play(fmProgramVoice(24)));
  const [kit] = await play(undefined, 38, { instruments: [gmInstrument(0, 'drums')] });
  const [snare] = await play(romVoice(1, { envelope: envelope({ tl: DRUM_RECIPES[1].kitLevel }) }));
  expect(rms(span(kit, 0, 100)) / rms(span(snare, 0, 100))).toBeCloseTo(1, 1);
});
