import { describe, expect, it } from '@jest/globals';
import { EventKind, gmInstrument, keyZone } from '#formats';
import { control, event, note, songOf } from '../../../../test/support/songs.js';
import { message, perform } from '../sequencer/testing/perform.js';
import { Synthesizer } from './synthesizer.js';
import { agreement, between, instrumentOf, play, preset, RATE, rms, sineVoice } from './testing/audio.js';

const ringing = { instruments: [instrumentOf(sineVoice({ volEnvRelease: 1200 }))] };

describe('time', () => {
  it.each([8000, 22050, 44100])('starts notes within 1 ms, through tempo changes, at %i Hz', async (sampleRate) => {
    const tempos = [
      { tick: 0, microsPerQuarter: 333_333 },
      { tick: 9600, microsPerQuarter: 777_777 },
    ];
    const ticks = [101, 333, 1001, 9599, 9777, 20_011];
    const song = { timing: { ticksPerQuarter: 480, tempos, metrical: true } };
    const { left } = await perform(
      ticks.map((tick) => note(tick, 93, 20)),
      { song, sampleRate },
    );
    for (const tick of ticks) {
      const ms = (Math.min(tick, 9600) * 333.333 + Math.max(0, tick - 9600) * 777.777) / 480;
      const onset = between(left, ms - 10, ms + 10, sampleRate).findIndex((sample) => sample !== 0);
      expect(Math.abs((onset / sampleRate) * 1000 - 10)).toBeLessThan(1);
    }
  });

  it('chases controllers to the start point, and plays no note outside the start and stop points', async () => {
    const events = [note(0, 60, 900), event(10, EventKind.PitchBend, 0), note(500, 69, 900), note(700, 80, 100)];
    const { pitch, amplitude, synthesizer } = await perform(events, { song: { startTick: 500, stopTick: 700 } });
    expect(synthesizer.musicFrames).toBe(0.2 * RATE);
    expect(pitch(0)).toBeCloseTo(67, 2);
    expect(amplitude(200)).toBe(0);
  });

  it('ends with the song when that is silent, and rings on when it is not', async () => {
    const events = [note(0, 69, 100), control(1000, 7, 0)];
    expect((await perform(events)).left.length).toBe(RATE);
    const { left } = await perform([note(0, 69, 100)], { song: ringing });
    expect(left.length / RATE).toBeCloseTo(1.7, 0.5);
    expect(rms(left.subarray(-2000))).toBeLessThan(1e-4);
  });

  it('fades a tail that outlasts its limit', async () => {
    const { left } = await perform([note(0, 69, 100)], { song: ringing, tailMs: 300 });
    expect(left.length).toBe(0.4 * RATE);
    expect(rms(left.subarray(-20))).toBeLessThan(1e-4);
  });

  it('gives nothing for an empty song, or from past the end', async () => {
    expect((await perform([], { loops: 5 })).left.length).toBe(0);
    expect((await perform([note(0, 69, 100)], { startMs: 60_000 })).left.length).toBe(0);
    expect((await perform([note(0, 69, 100)], { startMs: 1000 })).left.length).toBe(0);
  });
});

describe('excerpts', () => {
  const events = [
    control(0, 64, 127, 1),
    note(0, 50, 10, { part: 1 }),
    note(200, 57, 7000),
    control(300, 10, 20),
    note(400, 81, 100),
    event(1000, EventKind.PitchBend, 9000),
    note(3900, 76, 50),
    note(4500, 72, 200),
  ];
  const song = {
    instruments: [0, 1].map(() => instrumentOf(sineVoice({ volEnvDecay: 6000, volEnvSustain: 960, volEnvRelease: 0 }))),
  };

  it.each([4000, 11_200])(
    'sound as the whole does from %i ms, with held notes, releases and reverb',
    async (startMs) => {
      const options = { song, effects: true, loops: 2, sampleRate: 16000 };
      const whole = await perform(events, options);
      const { left } = await perform(events, { ...options, startMs, durationMs: 1000 });
      expect(left.length).toBe(16000);
      expect(agreement(left, between(whole.left, startMs, startMs + 1000, 16000))).toBeGreaterThan(50);
    },
  );

  it('reach a note that has been held for ten hours', async () => {
    const options = { startMs: 36e6, durationMs: 100, sampleRate: 8000 };
    expect(rms((await perform([note(0, 69, 40e6)], options)).left)).toBeGreaterThan(0.1);
  });
});

describe('loops', () => {
  it('join with no gap and no drift', async () => {
    const { left, synthesizer } = await perform([note(100, 69, 125)], { song: { startTick: 100 }, loops: 40 });
    expect(synthesizer.musicFrames).toBe(5 * RATE);
    for (let ms = 0; ms < 4995; ms += 5) expect(rms(between(left, ms, ms + 5))).toBeGreaterThan(0.1);
  });

  it('start each pass in the same state, without the reset cutting the last', async () => {
    const events = [
      message(0, { type: 'reset', standard: 'gm' }),
      note(0, 60, 100),
      note(900, 72, 100),
      control(950, 7, 127),
    ];
    const { keys, left } = await perform([...events, control(960, 10, 40)], { song: ringing, loops: 3 });
    expect(keys(1000)).toEqual([60, 72]);
    expect(rms(between(left, 2000, 2900)) / rms(between(left, 1000, 1900))).toBeCloseTo(1, 2);
  });
});

describe('parts', () => {
  const chord = [60, 64, 67].map((key, part) => note(0, key, 200, { part }));

  it.each([
    [{ mute: [1] }, [60, 67]],
    [{ solo: [1, 2] }, [64, 67]],
    [{ solo: [1, 2], mute: [2] }, [64]],
  ])('obey %j', async (options, heard) => {
    expect((await perform(chord, options)).keys(50)).toEqual(heard);
  });

  it('are silent for the vibrator and for speech', async () => {
    const instruments = [gmInstrument(124, 'vibrator'), gmInstrument(124), gmInstrument(124, 'speech')];
    const bank = { presets: [preset(124, sineVoice())] };
    expect((await perform(chord, { song: { instruments }, bank })).keys(50)).toEqual([64]);
  });
});

describe('the bank', () => {
  const tuned = (semitones) => sineVoice({ tune: 100 * semitones });
  const bank = {
    presets: [
      preset(5, tuned(1), { bankMsb: 8 }),
      preset(5, tuned(2)),
      preset(5, tuned(3), { bankMsb: 0x79, bankLsb: 1 }),
      preset(0, tuned(4)),
      preset(0, tuned(5), { drums: true }),
      preset(24, tuned(6), { drums: true }),
    ],
  };

  it.each([
    ['its program', gmInstrument(5), 2],
    ['a GS variation', { ...gmInstrument(5), bank: { msb: 8, lsb: 2 } }, 1],
    ['a GM2 variation', { ...gmInstrument(5), bank: { msb: 0x79, lsb: 1 } }, 3],
    ['the plain sound for a variation that it lacks', { ...gmInstrument(5), bank: { msb: 16, lsb: 0 } }, 2],
    ['a neighbour for a program that it lacks', gmInstrument(6), 2, 'missing-program'],
    ["the kit's family", gmInstrument(25, 'drums'), 6],
    ['the standard kit for one that it lacks', gmInstrument(40, 'drums'), 5],
    ['a drum by its own key', { ...gmInstrument(0, 'drums'), drumKey: 70 }, 15],
    ['a key that the instrument has no zone for', { ...gmInstrument(5), zones: [keyZone(tuned(0), 0, 59)] }, 2],
    [
      'a chip voice that nothing else plays',
      { ...gmInstrument(5), zones: [keyZone({ kind: 'wavetable' })] },
      2,
      'rom-wave',
    ],
  ])('plays %s', async (_, instrument, semitones, reason = undefined) => {
    const events = [note(0, 60, 150), note(200, 60, 10)];
    const { pitch, synthesizer } = await perform(events, { song: { instruments: [instrument] }, bank });
    expect(pitch(20)).toBeCloseTo(60 + semitones, 2);
    expect(synthesizer.substitutions).toEqual(reason ? [{ part: 0, instrument: 0, reason, notes: 2 }] : []);
  });

  it("plays a key past a preset's range on the nearest zone, but no drum that a kit lacks", async () => {
    const zones = [keyZone(tuned(1), 0, 40), keyZone(tuned(2), 41, 70)];
    const narrow = { presets: [false, true].map((drums) => ({ ...preset(0, tuned(0), { drums }), zones })) };
    const play = (role) =>
      perform([note(0, 80, 150)], { song: { instruments: [gmInstrument(0, role)] }, bank: narrow });
    expect((await play('melodic')).pitch(20)).toBeCloseTo(82, 2);
    expect(rms((await play('drums')).left)).toBe(0);
  });

  it('stays out of an instrument that has only its zones', async () => {
    const instruments = [{ ...gmInstrument(5), zones: [keyZone(tuned(0), 0, 59)], zonesOnly: true }];
    expect(rms((await perform([note(0, 60, 100)], { song: { instruments }, bank })).left)).toBe(0);
  });

  it("reports a chip's built-in sounds as substituted", async () => {
    const song = { device: 'ma3', instruments: [gmInstrument(5)] };
    const { synthesizer } = await perform([note(0, 60, 100)], { song, bank });
    expect(synthesizer.substitutions).toEqual([{ part: 0, instrument: 0, reason: 'built-in', notes: 1 }]);
  });
});

it('gives the same bytes each time, whatever plays beside it or was cut short before it', async () => {
  const song = songOf([control(0, 93, 90), note(0, 60, 300), note(77, 71, 300)], ringing);
  const renders = await Promise.all(
    [song, songOf([note(0, 40, 500)], ringing), song].map((each) => play(each, { effects: true })),
  );
  const loud = await Synthesizer.create(songOf([control(0, 93, 127), note(0, 90, 900)], ringing), {
    sampleRate: 96000,
  });
  for (let block = 0; block < 30; block++) loud.render();
  loud.close();
  expect(loud.render()).toBeUndefined();
  expect(agreement((await play(song, { effects: true })).left, renders[0].left)).toBe(Infinity);
  expect(rms(renders[0].left)).toBeGreaterThan(0.01);
  expect(agreement(renders[2].left, renders[0].left)).toBe(Infinity);
});
