import { describe, expect, it } from '@jest/globals';
import { EventKind } from '#formats';
import { control, event, note } from '../../../../test/support/songs.js';
import { between, decibels, instrumentOf, modulator, pitchOf, sineVoice, source } from '../synth/testing/audio.js';
import { message, perform, rpn } from './testing/perform.js';

const held = note(0, 69, 1000, { velocity: 127 });
const bend = (tick, value) => event(tick, EventKind.PitchBend, value);
const hardLeft = [control(0, 7, 127), control(0, 10, 0)];

function expectLevel(amplitude, wanted) {
  expect(Math.abs(decibels(amplitude / wanted))).toBeLessThan(0.05);
}

describe('levels', () => {
  it('starts at volume 100, in the centre', async () => {
    expectLevel((await perform([held])).amplitude(100), (100 / 127) ** 2 * Math.cos((Math.PI / 2) * (64 / 127)));
  });

  it.each([8, 32, 64, 100])(
    'gives velocity, volume, expression and master volume of %i 40 log10 each',
    async (value) => {
      const cases = [
        [{ ...held, data2: value }],
        [held, control(50, 7, value)],
        [held, control(50, 11, value)],
        [held, message(50, { type: 'masterVolume', value: value * 129 })],
      ];
      for (const events of cases)
        expectLevel((await perform([...hardLeft, ...events])).amplitude(100), (value / 127) ** 2);
    },
  );

  it.each([1, 8, 32, 64, 96, 126])('pans a sounding note to %i by cosine and sine', async (value) => {
    const { amplitude } = await perform([...hardLeft, held, control(50, 10, value)]);
    expectLevel(amplitude(100, 'left'), Math.cos((Math.PI / 2) * (value / 127)));
    expectLevel(amplitude(100, 'right'), Math.sin((Math.PI / 2) * (value / 127)));
  });

  it('leaves the other side silent at the ends', async () => {
    const { amplitude } = await perform([...hardLeft, held, control(200, 10, 127)]);
    expect([amplitude(100, 'right'), amplitude(300, 'left')]).toEqual([0, 0]);
  });

  it('turns one side down for master balance', async () => {
    const { amplitude } = await perform([held, message(200, { type: 'masterBalance', value: 4096 })]);
    expectLevel(amplitude(300, 'left'), amplitude(100, 'left'));
    expectLevel(amplitude(300, 'right'), amplitude(100, 'right') / 2);
  });

  it('hides the attack of a note that comes with volume 0 (GM Lite 5.2.2.1)', async () => {
    const { left } = await perform([control(100, 7, 0), note(100, 69, 200), control(200, 7, 100)]);
    expect(between(left, 0, 199).every((sample) => sample === 0)).toBe(true);
  });

  it("plays a chip's notes by its own law, with the master volume that each started with", async () => {
    const events = [...hardLeft, { ...held, data2: 32 }, message(50, { type: 'masterVolume', value: 16383 })];
    const { amplitude } = await perform(events, { song: { device: 'ma3' } });
    expect(Math.abs(decibels(amplitude(100) / ((32 / 127) * (45 / 127) ** 2)))).toBeLessThan(0.2);
  });
});

describe('pitch controls', () => {
  it.each([
    ['the wheel, over 2 semitones', [bend(50, 0)], 67],
    ['the bend range with its cents', [bend(0, 12288), ...rpn(50, 0, 12, 50)], 75.25],
    ['fine tuning', rpn(50, 1, 96), 69.5],
    ['coarse tuning', rpn(50, 2, 59), 64],
    ['data increment', [...rpn(50, 2, 64), control(50, 96, 0), control(50, 96, 0)], 71],
    ['data decrement, by a cent of bend range', [bend(0, 0), ...rpn(50, 0, 2), control(50, 97, 0)], 67.01],
    [
      'no data after the null parameter',
      [...rpn(0, 2, 65), control(9, 101, 127), control(9, 100, 127), control(9, 6, 9)],
      70,
    ],
    ['no data meant for an NRPN', [...rpn(0, 2, 65), control(9, 99, 1), control(9, 98, 8), control(9, 6, 9)], 70],
    ["no other part's wheel", [{ ...bend(0, 0), part: 1 }], 69],
    ['direct pitch', [event(50, EventKind.NotePitch, 72_340)], 72.34],
  ])('follows %s', async (_, events, pitch) => {
    expect((await perform([held, ...events])).pitch(100)).toBeCloseTo(pitch, 2);
  });

  it.each([
    ['modulation', control(0, 1, 127)],
    ['channel pressure', event(0, EventKind.ChannelPressure, 127)],
  ])('gives 50 cents of vibrato at full %s', async (_, sent) => {
    const { left } = await perform([sent, held], {
      song: { instruments: [instrumentOf(sineVoice({ vibLfoFrequency: -3637.6 }))] },
    });
    expect(pitchOf(between(left, 240, 260))).toBeCloseTo(69.49, 1);
    expect(pitchOf(between(left, 740, 760))).toBeCloseTo(68.51, 1);
  });

  it('gives key pressure to its own key alone', async () => {
    const instruments = [instrumentOf(sineVoice({}, { modulators: [modulator(source('keyPressure'), 'tune', 200)] }))];
    const press = (tick, key) => event(tick, EventKind.KeyPressure, key, { data2: 64 });
    const { pitch } = await perform([held, press(50, 70), press(200, 69)], { song: { instruments } });
    expect(pitch(100)).toBeCloseTo(69, 2);
    expect(pitch(300)).toBeCloseTo(70, 2);
  });
});

describe('tuning messages', () => {
  const keyTuning = (realTime, fields) => ({
    type: 'keyTuning',
    bank: 0,
    program: 0,
    realTime,
    keys: [{ key: 69, pitch: 70.25 }],
    ...fields,
  });
  const cents = [0, 0, 0, 0, 0, 0, 0, 0, 0, -33, 0, 0];
  const scaleTuning = (realTime, parts = [0]) => ({ type: 'scaleTuning', parts, realTime, cents });

  it.each([
    ['master fine tuning', { type: 'masterTuning', range: 'fine', cents: 17 }, 69.17, 69.17],
    ['master coarse tuning', { type: 'masterTuning', range: 'coarse', cents: -300 }, 66, 66],
    ['real-time key tuning', keyTuning(true), 70.25, 70.25],
    ['bulk key tuning', keyTuning(false), 69, 70.25],
    ["another key's tuning", keyTuning(true, { keys: [{ key: 68, pitch: 50 }] }), 69, 69],
    ["another program's tuning", keyTuning(true, { program: 1 }), 69, 69],
    ['real-time scale tuning', scaleTuning(true), 68.67, 68.67],
    ['set-up scale tuning', scaleTuning(false), 69, 68.67],
    ["another part's scale tuning", scaleTuning(true, [1]), 69, 69],
  ])('moves a sounding note and a later one as %s says', async (_, sent, sounding, later) => {
    const { pitch } = await perform([note(0, 69, 300), message(50, sent), control(60, 7, 90), note(400, 69, 200)]);
    expect(pitch(100)).toBeCloseTo(sounding, 2);
    expect(pitch(450)).toBeCloseTo(later, 2);
  });

  it('selects a tuning program at once, and a bank with the next program', async () => {
    const tunings = [
      keyTuning(false, { program: 5 }),
      keyTuning(false, { bank: 2, program: 5, keys: [{ key: 69, pitch: 60 }] }),
    ];
    const events = [
      ...tunings.map((sent) => message(0, sent)),
      held,
      ...rpn(100, 3, 5),
      ...rpn(200, 4, 2),
      ...rpn(300, 3, 5),
    ];
    const { pitch } = await perform(events);
    [69, 70.25, 70.25, 60].forEach((wanted, index) => expect(pitch(index * 100)).toBeCloseTo(wanted, 2));
  });

  it('adds all kinds of tuning together, but not for drums', async () => {
    const master = { type: 'masterTuning', range: 'fine', cents: 10 };
    const events = [
      ...[keyTuning(false), scaleTuning(false), master].map((sent) => message(0, sent)),
      ...rpn(0, 2, 66),
      held,
    ];
    expect((await perform(events)).pitch(100)).toBeCloseTo(72.02, 2);
    const instruments = [instrumentOf(sineVoice(), 'drums')];
    expect((await perform(events, { song: { instruments } })).pitch(100)).toBeCloseTo(69, 2);
  });

  it('forgets them all on a reset', async () => {
    const before = [message(0, keyTuning(false)), message(0, scaleTuning(false)), ...rpn(0, 2, 66), bend(0, 0)];
    const { pitch } = await perform([...before, message(10, { type: 'reset', standard: 'gm' }), note(20, 69, 300)]);
    expect(pitch(100)).toBeCloseTo(69, 2);
  });
});

describe('Reset All Controllers', () => {
  it('resets expression, the wheel and the parameter number, but not volume, pan or the bend range', async () => {
    const before = [
      control(0, 7, 64),
      control(0, 10, 0),
      control(0, 11, 10),
      control(0, 1, 127),
      ...rpn(0, 0, 12),
      bend(0, 0),
    ];
    const { amplitude, pitch } = await perform([...before, held, control(50, 121, 0), control(60, 6, 1), bend(200, 0)]);
    expectLevel(amplitude(100), (64 / 127) ** 2);
    expect(pitch(100)).toBeCloseTo(69, 2);
    expect(pitch(300)).toBeCloseTo(57, 2);
  });
});
