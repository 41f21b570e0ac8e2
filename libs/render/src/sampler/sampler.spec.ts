import { describe, expect, it } from '@jest/globals';
import { bankToDls, dlsFormat, keyZone, pcmWave, readSoundBank } from '#formats';
import { control, note, songOf } from '../../../../test/support/songs.js';
import {
  agreement,
  amplitudeAt,
  between,
  decibels,
  hertzOf,
  instrumentOf,
  modulator,
  pitchOf,
  play,
  preset,
  RATE,
  rms,
  sineVoice,
  source,
} from '../synth/testing/audio.js';

const timeCents = (ms) => 1200 * Math.log2(ms / 1000);
const absoluteCents = (hertz) => 6900 + 1200 * Math.log2(hertz / 440);

/** The left channel of one note at full level, panned hard left. */
async function sound(voice, { key = 69, duration = 1000, velocity = 127, events = [], ...options } = {}) {
  const played = [control(0, 7, 127), control(0, 10, 0), note(0, key, duration, { velocity }), ...events];
  return (await play(songOf(played, { instruments: [instrumentOf(voice)] }), options)).left;
}

/** A full-scale sine's level, over the four cycles of 440 Hz around a time. */
const levelAt = (samples, ms) => decibels(Math.SQRT2 * rms(between(samples, ms - 4.545, ms + 4.545)));

describe('pitch', () => {
  it.each([8000, 22050, 44100, 48000, 96000])('plays key 69 of a sine DLS wave at 440 Hz, at %i Hz', async (rate) => {
    const bank = readSoundBank(dlsFormat.write(bankToDls({ presets: [preset(0, sineVoice())] })));
    const { left } = await play(songOf([note(0, 69, 500)]), { bank, sampleRate: rate });
    expect(Math.abs(pitchOf(between(left, 20, 480, rate), rate) - 69)).toBeLessThan(0.001);
  });

  it.each([
    ['the lowest key', 21, {}, {}, 21],
    ['the highest key', 127, {}, {}, 127],
    ['tuning', 69, { tune: -37 }, {}, 68.63],
    ['scale tuning', 81, { scaleTuning: 50 }, {}, 75],
    ['a fixed key', 40, {}, { fixedKey: 72 }, 72],
    ['the modulation envelope', 69, { modEnvToPitch: 1200, modEnvSustain: 750 }, {}, 72],
  ])('follows %s', async (_, key, parameters, fields, pitch) => {
    expect(pitchOf(between(await sound(sineVoice(parameters, fields), { key }), 50, 950))).toBeCloseTo(pitch, 2);
  });

  it('starts vibrato after its delay, at its rate and depth', async () => {
    const lfo = { vibLfoToPitch: 100, vibLfoDelay: timeCents(200), vibLfoFrequency: absoluteCents(2) };
    const left = await sound(sineVoice(lfo));
    const pitches = [100, 262.5, 387.5, 512.5].map((ms) => pitchOf(between(left, ms - 20, ms + 20)));
    [69, 69.5, 69.5, 68.5].forEach((pitch, index) => expect(pitches[index]).toBeCloseTo(pitch, 1));
  });
});

describe('waves', () => {
  it.each([45, 70, 100, 127])('interpolates and loops a sine with noise under -65 dB, at key %i', async (key) => {
    const left = between(await sound(sineVoice(), { key }), 0, 900);
    const ideal = left.map((_, frame) => Math.sin((2 * Math.PI * hertzOf(key) * frame) / RATE));
    const attack = 100;
    expect(agreement(left.subarray(attack), ideal.subarray(attack))).toBeGreaterThan(65);
  });

  const steps = pcmWave(
    Int16Array.from({ length: 3000 }, (_, frame) => [4096, 8192, 16384][Math.floor(frame / 1000)]),
    10000,
  );
  const slowRelease = { volEnvRelease: 8000 };
  it.each([
    ['once', { loop: undefined }, [1, 2, 4, 0, 0, 0]],
    ['from its start to its end', { loop: undefined, start: 1000, end: -1000 }, [2, 0, 0, 0, 0, 0]],
    ['round its loop, through the release', { loop: { start: 1000, end: 2000 } }, [1, 2, 2, 2, 2, 2]],
    [
      'on past its loop after the release',
      { loop: { start: 1000, end: 2000, untilRelease: true } },
      [1, 2, 2, 2, 4, 0],
    ],
    ['a loop of one frame', { loop: { start: 1500, end: 1501 } }, [1, 2, 2, 2, 2, 2]],
    ['a loop that runs past its end', { loop: { start: 2000, end: 9000 } }, [1, 2, 4, 4, 4, 4]],
    ['once when its loop is backwards', { loop: { start: 2000, end: 1000 } }, [1, 2, 4, 0, 0, 0]],
    ['not at all when it is empty', { wave: pcmWave(new Int16Array(0), 8000) }, [0, 0, 0, 0, 0, 0]],
  ])('plays a wave %s', async (_, fields, eighths) => {
    const left = await sound(sineVoice(slowRelease, { wave: steps, ...fields }), { duration: 350, tailMs: 500 });
    expect([50, 150, 250, 350, 450, 550].map((ms) => Math.round(8 * rms(between(left, ms, ms + 1))))).toEqual(eighths);
  });

  it('sounds every zone that matches the key and the velocity', async () => {
    const zones = [
      keyZone(sineVoice(), 60, 72),
      keyZone(sineVoice({ tune: 700 })),
      keyZone(sineVoice({ tune: 300 }), 70, 127),
      { ...keyZone(sineVoice({ tune: 1200 })), velocityHigh: 99 },
    ];
    const { left } = await play(songOf([note(0, 69, 300)], { instruments: [{ role: 'melodic', program: 0, zones }] }));
    expect([69, 72, 76, 81].filter((key) => amplitudeAt(between(left, 0, 300), key) > 0.01)).toEqual([69, 76]);
  });
});

describe('the volume envelope', () => {
  it('delays, attacks in amplitude, holds, then decays and releases in decibels', async () => {
    const left = await sound(
      sineVoice({
        volEnvDelay: timeCents(100),
        volEnvAttack: timeCents(200),
        volEnvHold: timeCents(100),
        volEnvDecay: timeCents(960),
        volEnvSustain: 240,
        volEnvRelease: timeCents(1920),
      }),
    );
    expect(rms(between(left, 0, 99))).toBe(0);
    for (const [ms, level] of [
      [200, -6.02],
      [350, 0],
      [500, -10],
      [600, -20],
      [900, -24],
      [1400, -44],
    ]) {
      expect(Math.abs(levelAt(left, ms) - level)).toBeLessThan(0.2);
    }
  });

  it('decays faster on higher keys', async () => {
    const voice = sineVoice(
      { volEnvDecay: timeCents(1920), volEnvSustain: 960, keyToVolEnvDecay: 100 },
      { rootKey: 72 },
    );
    expect(levelAt(await sound(voice, { key: 72 }), 200)).toBeCloseTo(-20, 0);
  });

  it('releases from the level that the attack had reached', async () => {
    const voice = sineVoice({ volEnvAttack: timeCents(400), volEnvRelease: timeCents(960) });
    expect(levelAt(await sound(voice, { duration: 100 }), 200)).toBeCloseTo(-22, 0);
  });

  it('takes tremolo from the modulation LFO', async () => {
    const left = await sound(sineVoice({ attenuation: 60, modLfoToVolume: 60, modLfoFrequency: absoluteCents(1) }));
    expect(levelAt(left, 250) - levelAt(left, 750)).toBeCloseTo(12, 0);
  });

  it('keeps a silenced voice in step, for when the volume returns', async () => {
    const muted = await sound(sineVoice(), { events: [control(100, 11, 0), control(500, 11, 127)] });
    expect(rms(between(muted, 110, 490))).toBe(0);
    expect(agreement(between(muted, 510, 900), between(await sound(sineVoice()), 510, 900))).toBeGreaterThan(100);
  });
});

describe('the filter', () => {
  it.each([
    ['passes what is below it', { filterCutoff: 6900 + 3600 }, 0],
    ['is 3 dB down at its cutoff', { filterCutoff: 6900 }, -3.01],
    ['falls by 12 dB an octave', { filterCutoff: 6900 - 2400 }, -24.1],
    ['resonates, and gives half of that back', { filterCutoff: 6900, filterQ: 120 }, 2.99],
    ['follows the modulation envelope', { filterCutoff: 4500, modEnvToCutoff: 4800, modEnvSustain: 500 }, -3.01],
  ])('%s', async (_, parameters, level) => {
    expect(Math.abs(levelAt(await sound(sineVoice(parameters)), 500) - level)).toBeLessThan(0.1);
  });

  it('follows a controller during a note', async () => {
    const voice = sineVoice({}, { modulators: [modulator(source(2), 'filterCutoff', 2 * (6900 - 13500))] });
    const left = await sound(voice, { events: [control(400, 2, 64)] });
    expect(levelAt(left, 300)).toBeCloseTo(0, 1);
    expect(levelAt(left, 600)).toBeCloseTo(-3, 1);
  });
});

describe('modulators', () => {
  it.each([
    ['linear', source(2), 32, 0.25],
    ['inverted', source(2, { inverted: true }), 32, 0.75],
    ['bipolar', source(2, { bipolar: true }), 32, -0.5],
    ['concave', source(2, { curve: 'concave' }), 64, 0.1269],
    ['convex', source(2, { curve: 'convex' }), 63, 0.8731],
    ['switch', source(2, { curve: 'switch' }), 64, 1],
    ['bipolar switch', source(2, { curve: 'switch', bipolar: true }), 63, -1],
  ])('shapes a %s source', async (_, from, value, output) => {
    const voice = sineVoice({}, { modulators: [modulator(from, 'tune', 1000)] });
    const left = await sound(voice, { events: [control(0, 2, value)] });
    expect(pitchOf(between(left, 50, 950))).toBeCloseTo(69 + 10 * output, 2);
  });

  it('multiplies a source by its control, and can take the absolute value', async () => {
    const product = { ...modulator(source('velocity'), 'tune', -800), control: source(2), absolute: true };
    const left = await sound(sineVoice({}, { modulators: [product] }), { velocity: 64, events: [control(0, 2, 32)] });
    expect(pitchOf(between(left, 50, 950))).toBeCloseTo(70, 2);
  });
});
