import { describe, expect, it } from '@jest/globals';
import { EventKind, gmInstrument, keyZone, masterVolumeOf, pcmWave, PITCH_STEPS_PER_KEY } from '#formats';
import { control, event, note } from '../../../../test/support/songs.js';
import { renderAudio } from '../preview/render.js';
import { agreement, amplitudeAt, decibels, pitchOf, preset, rms, sineVoice } from '../synth/testing/audio.js';
import { BANK_BALANCE } from './substitutes.js';
import {
  chipSong,
  envelope,
  fmVoice,
  instrumentWith,
  keyOf,
  OFF,
  peakOf,
  playOnChip,
  RATE,
  sine,
  sineWave,
  span,
  wavetableVoice,
} from './testing/voices.js';

const FULL = { velocity: 127 };
const LOUD = [control(0, 7, 127), control(0, 10, 0)];
const level = (samples, fromMs = 50, toMs = 150) => decibels(rms(span(samples, fromMs, toMs)) * Math.SQRT2);
const pitch = (samples, fromMs = 50, toMs = 150) => pitchOf(span(samples, fromMs, toMs), RATE);
const expectDecibels = (measured, expected) => expect(Math.abs(measured - expected)).toBeLessThan(0.05);
/** What straight lines between the samples take off a tone. */
const droop = (hertz, rate) => 2 * decibels(Math.sin((Math.PI * hertz) / rate) / ((Math.PI * hertz) / rate));
const DROOP = droop(440, 8800);
const master = (value) => ({ messages: [{ type: 'masterVolume', value: masterVolumeOf(value) }] });

async function leftOf(events, voice = undefined, fields = {}, options = {}) {
  return (await playOnChip(chipSong([...LOUD, ...events], voice, fields), options)).left;
}

describe("the chips' level laws", () => {
  it.each([127, 100, 64, 20])(
    'take 40 log10 for volume and expression, and 20 log10 for velocity, at %i',
    async (value) => {
      const law = Math.log10(value / 127);
      expectDecibels(level(await leftOf([control(0, 7, value), note(0, 69, 200, FULL)])), 40 * law);
      expectDecibels(level(await leftOf([control(0, 11, value), note(0, 69, 200, FULL)])), 40 * law);
      expectDecibels(level(await leftOf([note(0, 69, 200, { velocity: value })])), 20 * law);
    },
  );

  it.each([
    ['ma1', 76],
    ['ma2', 127],
    ['ma3', 45],
  ])('start the master volume of the %s at %i', async (device, value) => {
    expectDecibels(level(await leftOf([note(0, 69, 200, FULL)], sine(), { device })), 40 * Math.log10(value / 127));
  });

  it('apply a change of master volume to later notes only, and of volume at once', async () => {
    const events = [
      note(0, 69, 400, FULL),
      event(10, EventKind.Message, 0),
      control(200, 7, 64),
      note(500, 69, 200, FULL),
    ];
    const left = await leftOf(events, sine(), master(64));
    const half = 40 * Math.log10(64 / 127);
    expectDecibels(level(left), 0);
    expectDecibels(level(left, 250, 350), half);
    expectDecibels(level(left, 550, 650), 2 * half);
  });

  it.each([20, 64, 100])('pan by cosine and sine at %i', async (pan) => {
    const { left, right } = await playOnChip(chipSong([...LOUD, control(0, 10, pan), note(0, 69, 200, FULL)]));
    expectDecibels(level(left), decibels(Math.cos((pan / 127) * (Math.PI / 2))));
    expectDecibels(level(right), decibels(Math.sin((pan / 127) * (Math.PI / 2))));
  });

  it("let a voice's own pan replace the part's", async () => {
    const { left, right } = await playOnChip(
      chipSong([...LOUD, note(0, 69, 200, FULL)], sine({}, { pan: 31, panEnabled: true })),
    );
    expect(peakOf(left)).toBeLessThan(1e-6);
    expectDecibels(level(right), 0);
  });

  it('give wavetable voices 12 dB back, up to full scale', async () => {
    expectDecibels(
      level(await leftOf([note(0, 60, 200, { velocity: 16 })], wavetableVoice())),
      decibels(16 / 127) + 12 + DROOP,
    );
    expectDecibels(level(await leftOf([note(0, 60, 200, { velocity: 64 })], wavetableVoice())), DROOP);
  });

  it('take 40 log10 for velocity on the MA-5, where the 12 dB have no ceiling', async () => {
    const onMa5 = (velocity, voice) => leftOf([note(0, 60, 200, { velocity })], voice, { device: 'ma5' });
    const masterLevel = 40 * Math.log10(45 / 127);
    expectDecibels(level(await onMa5(64, sine({}, { bo: 0 })), 20, 190), 40 * Math.log10(64 / 127) + masterLevel);
    const loud = [event(0, EventKind.Message, 0), note(0, 60, 200, FULL)];
    expectDecibels(level(await leftOf(loud, wavetableVoice(), { device: 'ma5', ...master(127) })), 12 + DROOP);
  });

  it.each([
    ['ma2', 2 + 40 * Math.log10(50 / 127)],
    ['ma3', 0],
    ['ma5', 12],
  ])('play a clip on the %s, at volume 50, at %d dB', async (device, expected) => {
    const events = [
      event(0, EventKind.Message, 0),
      control(0, 7, 50),
      event(0, EventKind.Clip, 0, { data2: 127, duration: 200 }),
    ];
    const clips = [{ wave: sineWave(440, RATE, 9600) }];
    expectDecibels(level(await leftOf(events, undefined, { device, clips, ...master(127) })), expected);
  });
});

describe('FM notes in a song', () => {
  it('play key 69 within a cent of 440 Hz, starting within a millisecond', async () => {
    const left = await leftOf([note(137, 69, 200)]);
    expect(Math.abs(pitch(left, 150, 300) - 69)).toBeLessThan(0.01);
    expect(Math.abs((left.findIndex((sample) => sample !== 0) * 1000) / RATE - 137)).toBeLessThan(1);
  });

  it('follow pitch bend, direct pitch and key tracking', async () => {
    const bent = await leftOf([note(0, 69, 400), event(200, EventKind.PitchBend, 0)]);
    expect(pitch(bent, 250, 350)).toBeCloseTo(67, 2);
    const moved = await leftOf([note(0, 69, 400), event(200, EventKind.NotePitch, 71.5 * PITCH_STEPS_PER_KEY)]);
    expect(pitch(moved, 250, 350)).toBeCloseTo(71.5, 2);
    const instruments = [instrumentWith(sine(), { keyTracking: { offset: 31.5, slope: 0.5 } })];
    expect(pitch(await leftOf([note(0, 60, 200)], undefined, { instruments }))).toBeCloseTo(61.5, 2);
  });

  describe('on a Handy Phone channel', () => {
    const parts = [{ role: 'melodic', channel: 0, instrument: 0, legato: true }];

    it('change pitch without a new attack when they overlap', async () => {
      const left = await leftOf([note(0, 69, 201, FULL), note(200, 76, 200, FULL)], sine({ dr: 10, sl: 4 }), { parts });
      expect(pitch(left, 210, 390)).toBeCloseTo(76, 2);
      expectDecibels(decibels(peakOf(span(left, 190, 390))), -12);
    });

    it('end the release of the note before', async () => {
      const tailOf = async (fields) =>
        amplitudeAt(
          span(await leftOf([note(0, 69, 100), note(150, 76, 200)], sine({ rr: 2 }), fields), 200, 300),
          69,
          RATE,
        );
      expect(await tailOf({})).toBeGreaterThan(0.5);
      expect(await tailOf({ parts })).toBeLessThan(0.001);
    });

    it('sound a drum at its written pitch', async () => {
      const instruments = [instrumentWith(sine(), { role: 'drums', drumKey: 38 })];
      expect(pitch(await leftOf([note(0, 65, 200)], undefined, { instruments }))).toBeCloseTo(65, 2);
    });
  });

  it('stop droning once the chip would have reused their slots', async () => {
    const later = Array.from({ length: 16 }, (_, index) => note(200 + 10 * index, 90 + index, 5));
    const left = await leftOf([note(0, 57, 50), ...later], sine({ rr: 0 }), { endTick: 500 });
    expect(amplitudeAt(span(left, 100, 200), 57, RATE)).toBeGreaterThan(0.5);
    expect(amplitudeAt(span(left, 400, 500), 57, RATE)).toBeLessThan(0.001);
  });
});

describe("the MA-3's slots", () => {
  const fourOperators = fmVoice(2, [{ rr: 0 }, OFF, OFF, OFF]);
  const blip = instrumentWith(sine());
  const dronesAfter = async (events) => {
    const fields = { device: 'ma3', instruments: [instrumentWith(fourOperators), blip], endTick: 700 };
    const left = await leftOf(events, undefined, fields);
    return [57, 64].filter((key) => amplitudeAt(span(left, 600, 700), key, RATE) > 0.01);
  };
  const blips = (length) => Array.from({ length }, (_, index) => note(200 + 20 * index, 90, 5, { part: 1 }));

  it('are 16 beside a voice of four operators, and are reused in the order of key-off, silent or not', async () => {
    const drones = [note(0, 57, 150), note(10, 64, 50)];
    expect(await dronesAfter([...drones, ...blips(14)])).toEqual([57, 64]);
    expect(await dronesAfter([...drones, ...blips(15)])).toEqual([57]);
    expect(await dronesAfter([...drones, ...blips(16)])).toEqual([]);
  });
});

describe('wavetable voices', () => {
  it('follow the key from their rate at key 60, through their loop, without a seam', async () => {
    const left = await leftOf([note(0, 67, 300, FULL)], wavetableVoice());
    const ideal = left.map((_, frame) => Math.sin((2 * Math.PI * 440 * 2 ** (7 / 12) * frame) / RATE));
    expect(agreement(span(left, 10, 290), span(ideal, 10, 290))).toBeGreaterThan(40);
  });

  it('stay between 1,500 and 48,000 samples a second, and at one rate as drums', async () => {
    expect(pitch(await leftOf([note(0, 120, 200)], wavetableVoice()))).toBeCloseTo(keyOf(2400), 2);
    expect(pitch(await leftOf([note(0, 10, 200)], wavetableVoice()))).toBeCloseTo(keyOf(75), 2);
    expect(pitch(await leftOf([note(0, 35, 200)], wavetableVoice({ fixedPitch: true })))).toBeCloseTo(69, 2);
  });

  it('end with a wave that has no loop, and follow their envelope', async () => {
    expect(peakOf(span(await leftOf([note(0, 60, 200)], wavetableVoice({ loopStart: 100 })), 15, 200))).toBe(0);
    const voice = wavetableVoice({ envelope: envelope({ dr: 12, sl: 2, tl: 8, rr: 6 }) });
    const left = await leftOf([note(0, 60, 200, FULL)], voice, { endTick: 600 });
    expectDecibels(level(left), -12 + DROOP);
    expectDecibels(level(left, 250, 300) - level(left, 418, 468), (96 * 168) / 1344);
  });
});

describe('streams and audio tracks', () => {
  const playClip = (clip, duration, device = 'ma2') =>
    playOnChip(
      chipSong([...LOUD, event(0, EventKind.Clip, 0, { data2: 127, duration })], undefined, {
        device,
        clips: [clip],
        endTick: 400,
      }),
    );

  it('are resampled with no image above -60 dB outside a chip', async () => {
    const { left } = await playClip({ wave: sineWave(3000, 8000, 2400) }, 300, 'gm');
    const ideal = left.map((_, frame) => Math.sin((2 * Math.PI * 3000 * frame) / RATE));
    expect(agreement(span(left, 10, 290), span(ideal, 10, 290))).toBeGreaterThan(60);
  });

  it("have the images of a chip's straight lines", async () => {
    const { left } = await playClip({ wave: sineWave(3000, 8000, 2400) }, 300);
    const [tone, image] = [3000, 5000].map((hertz) => decibels(amplitudeAt(span(left, 10, 290), keyOf(hertz), RATE)));
    expect(image - tone).toBeCloseTo(droop(5000, 8000) - droop(3000, 8000), 0);
  });

  it('lose what lies above the output band instead of folding it', async () => {
    const { left } = await playClip({ wave: sineWave(30000, 96000, 28800) }, 300);
    expect(level(left)).toBeLessThan(-60);
  });

  it('are cut when their gate ends', async () => {
    const { left } = await playClip({ wave: sineWave(440, 8000, 2400) }, 100);
    expectDecibels(level(left, 20, 95), 2 + droop(440, 8000));
    expect(peakOf(span(left, 106, 300))).toBeLessThan(1e-4);
  });

  it('keep two channels apart', async () => {
    const [low, high] = [440, 880].map((hertz) => sineWave(hertz, 12000, 2400).data.samples);
    const samples = Int16Array.from({ length: 4800 }, (_, index) => (index % 2 === 0 ? low : high)[index >> 1]);
    const { left, right } = await playClip({ wave: pcmWave(samples, 12000, 2), pan: 64 }, 200);
    expect([pitch(left), pitch(right)].map(Math.round)).toEqual([69, 81]);
  });
});

describe("sounds from the handset's ROM", () => {
  const tuned = (key) => sineVoice({ scaleTuning: 0, tune: (key - 69) * 100 });
  const kit = {
    ...preset(0, tuned(0), { drums: true }),
    zones: [36, 38, 40].map((key) => keyZone(tuned(key + 40), key, key)),
  };
  const bank = { presets: [preset(0, sineVoice()), kit] };
  const romKit = (rom, tl = 0) =>
    instrumentWith(wavetableVoice({ source: { rom }, envelope: envelope({ tl }) }), { role: 'drums' });

  it("are played by the bank under the chip's laws, raised to balance", async () => {
    const fields = { instruments: [gmInstrument(0)], device: 'ma3' };
    const left = await leftOf([note(0, 69, 200, { velocity: 50 })], undefined, fields, { bank });
    expect(Math.abs(level(left) - decibels((50 / 127) * (45 / 127) ** 2) - BANK_BALANCE.melodic)).toBeLessThan(0.2);
  });

  it("pick the drum by the wave, or by the key where it is the same kind, at the voice's level", async () => {
    const hit = (key, instrument) =>
      leftOf([note(0, key, 200, FULL)], undefined, { instruments: [instrument] }, { bank });
    expect(pitch(await hit(40, romKit(0)))).toBeCloseTo(76, 1);
    expect(pitch(await hit(40, romKit(1)))).toBeCloseTo(80, 1);
    expect(level(await hit(38, romKit(1))) - level(await hit(38, romKit(1, 8)))).toBeCloseTo(6, 1);
  });

  it.each([
    ['a sampled bank', bank],
    ['the FM set', 'fm'],
  ])('are reported with %s', async (_, chosen) => {
    const instruments = [instrumentWith(sine()), gmInstrument(0), romKit(1)];
    const events = [0, 1, 1].map((part, index) => note(index * 50, 60, 40, { part }));
    const song = chipSong([...events, note(0, 40, 40, { part: 2 }), note(50, 60, 40, { part: 2 })], undefined, {
      instruments,
    });
    expect((await renderAudio(song, { bank: chosen })).substituted).toEqual([
      { part: 1, reason: 'rom-voice', program: 0, notes: 2 },
      { part: 2, reason: 'rom-wave', drumKeys: [38, 40], notes: 2 },
    ]);
  });
});
