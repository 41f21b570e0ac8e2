import { describe, expect, it } from '@jest/globals';
import { pcmWave } from '#formats';
import { control, note, songOf } from '../../../../test/support/songs.js';
import { between, decibels, instrumentOf, pitchOf, play, rms, sineVoice } from '../synth/testing/audio.js';

let seed = 1;
const NOISE = pcmWave(
  Int16Array.from({ length: 8000 }, () => (seed = (seed * 48271) % 2147483647) >> 2),
  4000,
);
const noise = sineVoice({}, { wave: NOISE, loop: undefined });

/** What the effects add to one note. */
async function wetOf(voice, duration, sends, sampleRate = 44100) {
  const events = [...Object.entries(sends).map(([number, value]) => control(0, +number, value)), note(0, 69, duration)];
  const song = songOf(events, { instruments: [instrumentOf(voice)] });
  const [dry, all] = [await play(song, { sampleRate }), await play(song, { sampleRate, effects: true })];
  const [left, right] = ['left', 'right'].map((side) => all[side].map((sample, at) => sample - (dry[side][at] ?? 0)));
  return { left, right, dry: dry.left };
}

describe('reverb', () => {
  it.each([16000, 44100, 96000])('falls by 60 dB in about 1.5 s, at %i Hz', async (rate) => {
    const { left } = await wetOf(noise, 100, { 91: 127 }, rate);
    const fall = decibels(rms(between(left, 300, 500, rate)) / rms(between(left, 1050, 1250, rate)));
    expect(Math.abs(fall - 30)).toBeLessThan(3);
  });

  it('is about as loud as a sound that is sent in full, and differs between the sides', async () => {
    const wet = await wetOf(noise, 1900, { 91: 127 });
    const [left, right, dry] = [wet.left, wet.right, wet.dry].map((samples) => between(samples, 900, 1900));
    expect(Math.abs(decibels(rms(left) / rms(dry)))).toBeLessThan(2);
    const difference = rms(left.map((sample, at) => sample - right[at]));
    expect(difference / rms(left)).toBeCloseTo(Math.SQRT2, 0.5);
  });

  it('follows controller 91, which starts at 40', async () => {
    const levels = [];
    for (const sends of [{ 91: 0 }, {}, { 91: 80 }])
      levels.push(rms(between((await wetOf(noise, 100, sends)).left, 0, 150)));
    expect(levels[0]).toBeLessThan(1e-9);
    expect(levels[2] / levels[1]).toBeCloseTo(2, 3);
  });
});

describe('chorus', () => {
  it('adds copies that are late and slightly out of tune', async () => {
    const { left, dry } = await wetOf(sineVoice(), 2000, { 91: 0, 93: 127 });
    expect(rms(between(left, 0, 9))).toBeLessThan(1e-9);
    expect(Math.abs(decibels(rms(left) / rms(dry)))).toBeLessThan(3);
    const cents = [100, 500, 900, 1300].map((ms) => 100 * Math.abs(pitchOf(between(left, ms, ms + 400)) - 69));
    expect(Math.max(...cents)).toBeGreaterThan(2);
    expect(Math.max(...cents)).toBeLessThan(15);
  });
});
