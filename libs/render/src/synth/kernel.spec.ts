import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { EventKind, pcmWave, VOICE_DEFAULTS } from '#formats';
import { control, event, note, songOf } from '../../../../test/support/songs.js';
import { agreement, amplitudeAt, between, instrumentOf, play, rms, sineVoice } from './testing/audio.js';
import { createReferenceKernel } from './testing/reference-kernel.js';

/** A sawtooth of twelve harmonics, whose period fits none of the loops below. */
const SAWTOOTH = pcmWave(
  Int16Array.from({ length: 4000 }, (_, frame) => {
    let sum = 0;
    for (let harmonic = 1; harmonic <= 12; harmonic++) sum += Math.sin(frame * harmonic * 0.0731) / harmonic;
    return 17000 * sum;
  }),
  32000,
);

const ENVELOPE = {
  volEnvDelay: -8000,
  volEnvAttack: -6000,
  volEnvDecay: -1200,
  volEnvSustain: 120,
  volEnvRelease: -3000,
};
const SWEEP = { modEnvAttack: -5000, modEnvDecay: -3000, modEnvSustain: 600, modEnvRelease: -4000 };
const LFOS = { vibLfoToPitch: 40, vibLfoDelay: -6000, modLfoToPitch: 25, modLfoToVolume: 30, modLfoFrequency: 300 };
const LOOP = { start: 700, end: 1900, untilRelease: false };

function songFor(parameters, fields) {
  const events = [
    note(0, 62, 150),
    note(13, 88, 60),
    note(40, 45, 3),
    event(70, EventKind.PitchBend, 11000),
    control(90, 10, 20),
    control(100, 93, 100),
    control(170, 120, 0),
  ];
  return songOf(events, {
    instruments: [instrumentOf(sineVoice(parameters, { wave: SAWTOOTH, loop: LOOP, ...fields }))],
  });
}

describe('the SIMD kernel', () => {
  it.each([
    ['a plain loop', {}, {}],
    ['a wave played once', ENVELOPE, { loop: undefined, start: 33, end: 3000 }],
    ['a short loop', ENVELOPE, { loop: { ...LOOP, end: 786 } }],
    ['a loop left on release', ENVELOPE, { loop: { ...LOOP, untilRelease: true } }],
    ['a wave played very fast', { tune: 4800 }, {}],
    ['LFOs and a pitch envelope', { ...LFOS, ...SWEEP, modEnvToPitch: 300 }, {}],
    [
      'a swept resonant filter',
      { ...SWEEP, filterCutoff: 7500, filterQ: 120, modEnvToCutoff: 4000, modLfoToCutoff: 600 },
      {},
    ],
    ['a convex attack', { ...SWEEP, modEnvToPitch: 300 }, { convexModAttack: true }],
    ['a low filter', { filterCutoff: 5500 }, {}],
    [
      'reverb and chorus',
      { ...ENVELOPE, filterCutoff: 11000, reverbSend: 700, chorusSend: 300 },
      {},
      { effects: true },
    ],
    [
      'effects at a low rate',
      { reverbSend: 700, chorusSend: 900 },
      {},
      { effects: true, sampleRate: 8000, tailMs: 600 },
    ],
  ])('matches the plain reference to 70 dB on %s', async (_, parameters, fields, extra = {}) => {
    const [song, options] = [songFor(parameters, fields), { tailMs: 150, ...extra }];
    const [simd, plain] = [await play(song, options), await play(song, options, createReferenceKernel())];
    expect(rms(plain.left)).toBeGreaterThan(0.001);
    expect(simd.left.length).toBe(plain.left.length);
    expect(agreement(simd.left, plain.left)).toBeGreaterThan(70);
    expect(agreement(simd.right, plain.right)).toBeGreaterThan(70);
  });

  it('ends a tail that a far louder voice covers, and not one that is alone', async () => {
    const instruments = [instrumentOf(sineVoice({ volEnvRelease: 0 }))];
    const tail = note(0, 60, 20, { velocity: 100 });
    const levelsWith = async (events) => {
      const { left } = await play(songOf(events, { instruments, endTick: 700 }));
      return [300, 540].map((ms) => amplitudeAt(between(left, ms, ms + 80), 60));
    };
    const [alone, covered] = [await levelsWith([tail]), await levelsWith([tail, note(0, 108, 700, { velocity: 127 })])];
    expect(covered[0] / alone[0]).toBeCloseTo(1, 1);
    expect(covered[1]).toBeLessThan(alone[1] / 10);
  });

  it('gives finite samples whatever numbers a bank holds', async () => {
    const amount = fc.oneof(fc.integer({ min: -32768, max: 32767 }), fc.integer({ min: -1e9, max: 1e9 }));
    const names = Object.keys(VOICE_DEFAULTS);
    const parameters = fc.record(Object.fromEntries(names.map((name) => [name, amount])), { requiredKeys: [] });
    const point = fc.oneof(fc.integer({ min: -10, max: 4010 }), fc.integer());
    const loop = fc.record({ start: point, end: point, untilRelease: fc.boolean() });
    const wave = fc.constantFrom(0, 1, 32000, 2 ** 32 - 1).map((sampleRate) => ({ ...SAWTOOTH, sampleRate }));
    const fields = fc.record({ start: point, end: point, loop, wave }, { requiredKeys: [] });
    const property = fc.asyncProperty(parameters, fields, async (values, points) => {
      const { left } = await play(songFor({ ...values, volEnvDelay: -12000 }, points), { effects: true, tailMs: 50 });
      expect(rms(left)).toBeLessThan(Infinity);
    });
    await fc.assert(property, { seed: 1, numRuns: 80 });
  });
});
