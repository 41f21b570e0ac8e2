import { describe, expect, it } from '@jest/globals';
import { control, note } from '../../../../test/support/songs.js';
import { renderChipNote } from '../chip/single-note.js';
import {
  chipSong,
  fmVoice,
  instrumentWith,
  keyOf,
  OFF,
  peakOf,
  playOnChip,
  RATE,
  sine,
  span,
} from '../chip/testing/voices.js';
import { agreement, amplitudeAt, decibels, pitchOf, rms } from '../synth/testing/audio.js';
import { ReferenceFmKernel } from './reference-kernel.js';

const sound = (voice, key = 69, seconds = 0.25, gate = undefined) => renderChipNote(voice, { key, seconds, gate });
const partial = (samples, hertz) => amplitudeAt(samples, keyOf(hertz), RATE);
const hertzIn = (samples) => 440 * 2 ** ((pitchOf(samples, RATE) - 69) / 12);

/** A waveform that is always 1, so that the output is the envelope. */
const FLAT = { ws: 15, userWaveform: new Int16Array(1024).fill(32767) };
/** Key 30 is in block 0, where the key adds nothing to the rates. */
const envelopeOf = (settings, seconds, gate = undefined, key = 30) =>
  sound(sine({ ...FLAT, ...settings }), key, seconds, gate);
const msUntil = (samples, test) => (samples.findIndex(test) * 1000) / RATE;
/** What a fall would take for 96 dB, from the time between -6 and -30 dB. */
function fallMs(samples) {
  const fall = samples.subarray(samples.findIndex((level) => level > 0.6));
  return 4 * (msUntil(fall, (level) => level < 10 ** (-30 / 20)) - msUntil(fall, (level) => level < 10 ** (-6 / 20)));
}

describe('FM pitch', () => {
  it.each([21, 45, 69, 96, 114])('plays key %i within a tenth of a cent', (key) => {
    expect(Math.abs(pitchOf(sound(sine(), key, 0.5), RATE) - key)).toBeLessThan(0.001);
  });

  it('plays the keys above its last octave inside it', () => {
    expect([115, 126, 127].map((key) => Math.round(pitchOf(sound(sine(), key), RATE)))).toEqual([103, 114, 103]);
  });

  it('follows the basic octave, the multiple and a drum key', () => {
    expect([0, 1, 2, 3].map((bo) => Math.round(hertzIn(sound(sine({}, { bo })))))).toEqual([880, 440, 220, 110]);
    const multiples = [0, 3, 11, 13, 14].map((mult) => Math.round(hertzIn(sound(sine({ mult })))) / 440);
    expect(multiples).toEqual([0.5, 3, 10, 12, 15]);
    expect(hertzIn(sound(sine({}, { fixedKey: 57 }), 90))).toBeCloseTo(220, 1);
  });

  it.each([
    [1, 0.14],
    [3, 0.46],
    [4, 0],
    [6, -0.32],
  ])('detunes by DT %i before the multiple', (dt, hertz) => {
    expect(hertzIn(sound(sine({ dt, mult: 2 }), 69, 1)) / 2 - 440).toBeCloseTo(hertz, 2);
  });
});

describe('FM spectra', () => {
  function bessel(order, x) {
    let sum = 0;
    for (let step = 0.5; step < 1000; step++)
      sum += Math.cos((order * step * Math.PI) / 1000 - x * Math.sin((step * Math.PI) / 1000));
    return Math.abs(sum / 1000);
  }

  it.each([40, 30, 24])('has the Bessel sidebands of a modulator at TL %i', (tl) => {
    const index = 8 * Math.PI * 10 ** ((-0.75 * tl) / 20);
    const samples = sound(fmVoice(0, [{ tl }, { mult: 10 }]));
    for (let order = -4; order <= 4; order++) {
      const expected = bessel(order, index);
      if (expected > 0.02)
        expect(Math.abs(decibels(partial(samples, 4400 + 440 * order) / expected))).toBeLessThan(0.2);
    }
  });

  // Each algorithm as a formula, with `o(n, input)` for operator n.
  it.each([
    [0, (o) => o(2, o(1))],
    [1, (o) => o(1) + o(2)],
    [2, (o) => o(1) + o(2) + o(3) + o(4)],
    [3, (o) => o(4, o(1) + o(3, o(2)))],
    [4, (o) => o(4, o(3, o(2, o(1))))],
    [5, (o) => o(2, o(1)) + o(4, o(3))],
    [6, (o) => o(1) + o(4, o(3, o(2)))],
    [7, (o) => o(1) + o(3, o(2)) + o(4)],
  ])('connects algorithm %i', (algorithm, formula) => {
    const operators = [3, 1, 4, 2].map((mult, index) => ({ mult, tl: 36 + index }));
    const expected = Float32Array.from({ length: 2400 }, (_, frame) =>
      formula((n, input = 0) => {
        const { mult, tl } = operators[n - 1];
        return Math.sin(2 * Math.PI * ((440 * mult * frame) / RATE + 4 * input)) * 10 ** ((-0.75 * tl) / 20);
      }),
    );
    expect(agreement(span(sound(fmVoice(algorithm, operators)), 1, 50), span(expected, 1, 50))).toBeGreaterThan(45);
  });

  it.each([
    [1, 1 / 32],
    [3, 1 / 8],
    [7, 2],
  ])('feeds back by FB %i', (fb, cycles) => {
    const tl = fb === 7 ? 32 : 0;
    let [last, beforeLast] = [0, 0];
    const expected = Float32Array.from({ length: 2400 }, (_, frame) => {
      const phase = (440 * frame) / RATE + (cycles * (last + beforeLast)) / 2;
      [beforeLast, last] = [last, Math.sin(2 * Math.PI * phase) * 10 ** ((-0.75 * tl) / 20)];
      return last;
    });
    expect(agreement(span(sound(sine({ fb, tl })), 5, 50), span(expected, 5, 50))).toBeGreaterThan(45);
  });

  it('gives the third operator feedback only in algorithms 2 and 5', () => {
    const differs = (algorithm) => {
      const [plain, fed] = [0, 5].map((fb) => sound(fmVoice(algorithm, [OFF, OFF, { fb }, {}]), 69, 0.02));
      return agreement(fed, plain) < 60;
    };
    expect([2, 3, 4, 5, 6, 7].filter(differs)).toEqual([2, 5]);
  });

  // Each waveform at 1/16, 3/16 and so on of its cycle.
  const [A, B, C] = [0.38, 0.92, 0.71];
  it.each([
    [0, [A, B, B, A, -A, -B, -B, -A]],
    [1, [A, B, B, A, 0, 0, 0, 0]],
    [2, [A, B, B, A, A, B, B, A]],
    [3, [A, B, 0, 0, A, B, 0, 0]],
    [4, [C, C, -C, -C, 0, 0, 0, 0]],
    [5, [C, C, C, C, 0, 0, 0, 0]],
    [6, [1, 1, 1, 1, -1, -1, -1, -1]],
    [7, [0.06, 0, 0, 0, 0, 0, 0, -0.06]],
    [8, [0.54, 1, 1, 0.54, -0.54, -1, -1, -0.54]],
    [14, [1, 1, 1, 1, 0, 0, 0, 0]],
    [16, [0.25, 0.75, 0.75, 0.25, -0.25, -0.75, -0.75, -0.25]],
    [20, [0.5, 0.5, -0.5, -0.5, 0, 0, 0, 0]],
    [22, [1, 1, 0, 0, 1, 1, 0, 0]],
    [24, [0.125, 0.375, 0.625, 0.875, -0.875, -0.625, -0.375, -0.125]],
    [29, [0.25, 0.75, 0.25, 0.75, 0, 0, 0, 0]],
    [30, [1, 1, 0, 0, 0, 0, 0, 0]],
  ])('draws waveform %i', (ws, points) => {
    const cycle = sound(sine({ ws }), keyOf(RATE / 1024), 0.03);
    points.forEach((value, index) => expect(Math.abs(cycle[64 + 128 * index] - value)).toBeLessThan(0.01));
  });

  it("plays a file's own waveform", () => {
    const userWaveform = Int16Array.from({ length: 1024 }, (_, at) => 16384 * Math.sin((6 * Math.PI * at) / 1024));
    expect(partial(sound(sine({ ws: 23, userWaveform })), 1320)).toBeCloseTo(0.5, 2);
  });
});

describe('FM envelopes', () => {
  const expectWithin = (value, expected, part = 0.02) => expect(Math.abs(value / expected - 1)).toBeLessThan(part);

  it.each([
    [1, 2943],
    [4, 368],
    [6, 92],
    [8, 23],
    [10, 5.75],
  ])('attacks at AR %i in %d ms', (ar, ms) => {
    const samples = envelopeOf({ ar }, ms / 900);
    expectWithin(
      msUntil(samples, (level) => level > 0.999),
      ms,
    );
    expectWithin(samples[Math.round((ms * RATE) / 2000)], 0.5);
  });

  it.each([
    [1, 43008],
    [4, 5376],
    [6, 1344],
    [8, 336],
    [10, 84],
  ])('falls at rate %i by 96 dB in %d ms', (rate, ms) => {
    expectWithin(fallMs(envelopeOf({ dr: rate, sl: 15 }, ms / 3000)), ms);
    expectWithin(fallMs(envelopeOf({ sr: rate }, ms / 3000)), ms);
    expectWithin(fallMs(envelopeOf({ rr: rate }, ms / 3000 + 0.01, 0.01)), ms);
  });

  it('holds at the sustain level, 3 dB a step', () => {
    expect(decibels(envelopeOf({ dr: 12, sl: 5 }, 0.1).at(-1))).toBeCloseTo(-15, 1);
  });

  it('never sounds at AR 0, and ignores key-off with XOF', () => {
    expect(peakOf(envelopeOf({ ar: 0 }, 0.1))).toBe(0);
    expect(envelopeOf({}, 0.1, 0.05).at(-1)).toBe(0);
    expect(envelopeOf({ xof: true }, 0.1, 0.05).at(-1)).toBeCloseTo(1, 2);
  });

  it('speeds up with the key, more so with KSR', () => {
    // Key 69 is in block 4 with an F-number of 601: the offsets are 2 and 9.
    expectWithin(fallMs(envelopeOf({ sr: 6 }, 0.5, undefined, 69)), (1344 * 4) / 6);
    expectWithin(fallMs(envelopeOf({ sr: 6, ksr: true }, 0.5, undefined, 69)), (336 * 4) / 5);
  });

  it('takes 0.75 dB a step of TL, and KSL by the octave and the F-number', () => {
    const level = (settings) => decibels(rms(sound(sine(settings))) * Math.SQRT2);
    expect(level({ tl: 20 })).toBeCloseTo(-15, 1);
    // Key 69 has block 4 and F-number 601, which is 6/8 of an octave below it.
    expect([1, 2, 3].map((ksl) => level({ ksl }))).toEqual(
      [3, 1.5, 6].map((slope) => expect.closeTo(-3.25 * slope, 1)),
    );
  });
});

describe('the FM LFO', () => {
  it.each([
    [0, 1.8, -1.3],
    [1, 4, -2.8],
    [2, 5.9, -5.8],
    [3, 7, -11.8],
  ])('at setting %i runs at %d Hz and dips by %d dB', (setting, hertz, dip) => {
    const samples = span(sound(sine({ ...FLAT, eam: true, dam: setting }, { lfo: setting }), 30, 1 / hertz), 1, 1000);
    const lowest = samples.reduce((least, level) => Math.min(least, level));
    expect(decibels(lowest)).toBeCloseTo(dip, 1);
    expect(500 / (1 + msUntil(samples, (level) => level === lowest))).toBeCloseTo(hertz, 1);
  });

  it.each([
    ['ma3', 0, 0],
    ['ma3', 31, 6.7],
    ['ma3', 32, 13.5],
    ['ma3', 127, 26.8],
    ['ma2', 17, 13.5],
  ])('on the %s at modulation %i bends by %d cents', async (device, modulation, cents) => {
    const song = chipSong([control(0, 1, modulation), note(0, 93, 500)], sine({ evb: true, dvb: 1 }), { device });
    const { left } = await playOnChip(song);
    const centre = device === 'ma3' ? keyOf((601 * 48000) / 2 ** 14) : 93;
    // The triangle is at its top after 139 ms and at its bottom after 417.
    expect(Math.abs(100 * (pitchOf(span(left, 135, 143), RATE) - centre) - cents)).toBeLessThan(0.8);
    expect(Math.abs(100 * (pitchOf(span(left, 413, 421), RATE) - centre) + cents)).toBeLessThan(0.8);
  });
});

describe('the SIMD kernel', () => {
  it('matches the plain reference to 70 dB on random voices, strong feedback and sends included', async () => {
    let seed = 7;
    const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
    const randomOperator = () => ({
      ...Object.fromEntries(
        Object.entries({ dr: 12, sr: 8, sl: 16, tl: 40, ksl: 4, mult: 16, dt: 8, ws: 32, fb: 8, dam: 4, dvb: 4 }).map(
          ([name, count]) => [name, below(count)],
        ),
      ),
      ...Object.fromEntries(['ksr', 'eam', 'evb', 'xof'].map((name) => [name, below(2) === 1])),
      ar: 6 + below(10),
      rr: 6 + below(10),
    });
    const instruments = Array.from({ length: 24 }, (_, index) =>
      instrumentWith(fmVoice(index % 8, Array.from({ length: 4 }, randomOperator), { lfo: below(4), bo: below(4) })),
    );
    const events = instruments.flatMap((_, part) => [
      control(0, 1, below(128), part),
      control(0, 91, below(2) * 100, part),
      control(0, 93, below(2) * 100, part),
      note(below(300), 30 + below(70), 30 + below(150), { part }),
      control(below(400), 10, below(128), part),
    ]);
    const song = chipSong(events, undefined, { instruments });
    const options = { effects: true, durationMs: 450 };
    const simd = await playOnChip(song, options);
    const plain = await playOnChip(song, options, () => new ReferenceFmKernel());
    expect(rms(plain.left)).toBeGreaterThan(0.03);
    expect(agreement(simd.left, plain.left)).toBeGreaterThan(70);
    expect(agreement(simd.right, plain.right)).toBeGreaterThan(70);
  });
});
