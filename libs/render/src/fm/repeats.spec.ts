import { describe, expect, it } from '@jest/globals';
import { EventKind } from '#formats';
import { control, event, note } from '../../../../test/support/songs.js';
import { chipSong, fmVoice, instrumentWith, playOnChip } from '../chip/testing/voices.js';
import { agreement, rms } from '../synth/testing/audio.js';
import { takeSimdFmKernel, withoutRecorder } from './kernel.js';
import { ReferenceFmKernel } from './reference-kernel.js';

/** Strong feedback, a slow attack and the LFO, so that a note resumed from anything but its exact state goes astray. */
const restless = (algorithm, fields = {}) =>
  fmVoice(
    algorithm,
    [7, 1, 6, 2].map((fb, index) => ({ fb, tl: 4 * index, ar: 6 + index, rr: 9, eam: true, evb: true, ...fields })),
    { lfo: 3 },
  );

/** Plays a song, and counts the frames of voices that the kernel computes. */
async function played(song, kernel) {
  let computed = 0;
  const render = (voices, frames, buses) => {
    computed += voices * frames;
    kernel.render(voices, frames, buses);
  };
  const { left, right } = await playOnChip(song, { effects: true }, () => ({ ...kernel, render }));
  return { left, right, computed };
}

/** The share of the frames that is still computed, once the sound is known to be the same. */
async function shareComputed(song, kernel = takeSimdFmKernel()) {
  const plain = await played(song, withoutRecorder(takeSimdFmKernel()));
  const { left, right, computed } = await played(song, kernel);
  expect(rms(plain.left)).toBeGreaterThan(0.01);
  expect(agreement(left, plain.left)).toBeGreaterThan(110);
  expect(agreement(right, plain.right)).toBeGreaterThan(110);
  return computed / plain.computed;
}

function variations() {
  let seed = 11;
  const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
  const instruments = [restless(5), restless(2, { dr: 9, sl: 15, sr: 9 }), restless(0, { xof: true, sr: 8, dr: 8 })];
  const events = Array.from({ length: 60 }, (_, index) => {
    const [tick, part] = [20 * index + 10 * below(2), below(3)];
    const changes = [
      control(tick + 13, 10, below(128), part),
      control(tick + 7, 91, 100 * below(2), part),
      control(tick + 3, 1, 127 * below(2), part),
      event(tick + 9, EventKind.PitchBend, 8192 + 2000 * below(2), { part }),
      control(tick + 11, 120, 0, part),
    ];
    const start = note(tick, 60 + 7 * below(2), 20 + 40 * below(3), { part, velocity: 60 + below(60) });
    return [start, ...changes.splice(below(10), 1)];
  });
  return chipSong(events.flat(), undefined, {
    device: 'gm',
    instruments: instruments.map((one) => instrumentWith(one)),
  });
}

describe('repeated FM notes', () => {
  it('are computed once, whatever their level and pan, and even while the first still sounds', async () => {
    const events = [0, 0, 5, 150, 400].flatMap((tick, part) => [
      control(0, 10, 30 * part, part),
      note(tick, 60, 100, { part, velocity: 127 - 20 * part }),
    ]);
    const instruments = Array(5).fill(instrumentWith(restless(5)));
    expect(await shareComputed(chipSong(events, undefined, { instruments }))).toBeCloseTo(1 / 5, 1);
  });

  it('are computed from where they are let go sooner, or held longer', async () => {
    const share = await shareComputed(chipSong([note(0, 60, 200), note(400, 60, 30), note(800, 60, 300)], restless(5)));
    expect(share).toBeGreaterThan(0.5);
    expect(share).toBeLessThan(0.85);
  });

  it('sound the same through bends, vibrato, sends and cuts', async () => {
    expect(await shareComputed(variations())).toBeLessThan(0.8);
  });

  it('sound the same on the reference kernel', async () => {
    const reference = new ReferenceFmKernel();
    const kernel = { ...reference, render: reference.render.bind(reference) };
    expect(await shareComputed(variations(), kernel)).toBeLessThan(0.8);
  });

  it('sound the same when the tape fills up under them', async () => {
    const kernel = takeSimdFmKernel();
    const recorder = { ...kernel.recorder, tape: kernel.recorder.tape.subarray(0, 60_000) };
    const share = await shareComputed(variations(), { ...kernel, recorder });
    expect(share).toBeGreaterThan(await shareComputed(variations()));
    expect(share).toBeLessThan(1);
  });
});
