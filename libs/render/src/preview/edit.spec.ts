import { describe, expect, it } from '@jest/globals';
import { Clock, EventKind, eventsOf, gmInstrument, keyZone, notesOf, pcmWave, playingTimeMs } from '#formats';
import { withSettledClips } from '#formats';
import { control, event, note, songOf } from '../../../../test/support/songs.js';
import { editSong, foundChorusMs, lullMs, renderPcm, waveOf } from '../index.js';

const BARS = { ticksPerQuarter: 500, tempos: [], metrical: true };
const BAND = [gmInstrument(0), gmInstrument(0, 'drums'), gmInstrument(40)];
const times = (song) => notesOf(song).map(({ key, startMs, endMs }) => [key, Math.round(startMs), Math.round(endMs)]);
const keys = (song) => notesOf(song).map(({ key }) => key);
const controls = (song, number) =>
  [...eventsOf(song.events)]
    .filter(({ kind, data1 }) => kind === EventKind.Control && data1 === number)
    .map(({ tick, data2 }) => [tick, data2]);
/** Keys from 60 up, one a second. */
const scale = (count, fields = {}, more = []) =>
  songOf([...more, ...Array.from({ length: count }, (_, at) => note(1000 * at, 60 + at, 1000))], {
    timing: BARS,
    ...fields,
  });
const recordingOf = (wave) => {
  const duration = (1000 * wave.frames) / wave.sampleRate;
  return songOf([event(0, EventKind.Clip, 0, { data2: 127, duration })], { clips: [{ wave }] });
};
const refusal = (song, options) => editSong(song, options).catch(({ code, option }) => `${code} ${option}`);

describe('a cut score', () => {
  const song = songOf(
    [
      event(0, EventKind.Message, 0),
      ...[
        [101, 0],
        [100, 0],
        [6, 12],
        [7, 30],
        [7, 100],
      ].map(([number, value]) => control(10, number, value)),
      note(100, 50, 100),
      note(500, 60, 3000),
      note(900, 49, 2000, { part: 1 }),
      event(950, EventKind.Instrument, 2),
      event(960, EventKind.PitchBend, 100),
      note(1500, 62, 100),
      note(3000, 64, 100),
    ],
    {
      instruments: BAND,
      messages: [{ type: 'reset', standard: 'gs' }],
      lyrics: [
        { tick: 100, text: 'gone' },
        { tick: 1500, text: 'kept' },
        { tick: 3000, text: 'late' },
      ],
      keySignatures: [{ tick: 0, sharps: 3, minor: false }],
    },
  );

  it('starts held notes again on their own instrument, but no drum', async () => {
    const cut = await editSong(song, { start: 1, duration: 1 });
    expect(times(cut)).toEqual([
      [60, 0, 1000],
      [62, 500, 600],
    ]);
    expect(notesOf(cut).map(({ instrument }) => instrument)).toEqual([0, 2]);
    expect(playingTimeMs(cut)).toBe(1000);
  });

  it('opens with the state that it had, and keeps its words', async () => {
    const cut = await editSong(song, { start: 1, duration: 1 });
    expect([cut.events.kind[0], cut.messages]).toEqual([EventKind.Message, song.messages]);
    expect([controls(cut, 7), controls(cut, 6)]).toEqual([[[0, 100]], [[0, 12]]]);
    expect([...eventsOf(cut.events)]).toContainEqual(event(0, EventKind.PitchBend, 100));
    expect([cut.lyrics, cut.keySignatures]).toEqual([[{ tick: 500, text: 'kept' }], song.keySignatures]);
  });

  it('keeps the tempo in force', async () => {
    const timing = { ...BARS, tempos: [{ tick: 1000, microsPerQuarter: 250_000 }] };
    expect(times(await editSong(scale(4, { timing }), { start: 1.5 }))).toEqual([
      [62, 0, 500],
      [63, 500, 1000],
    ]);
  });

  it.each([
    ['stated', BARS],
    ['inferred', { ...BARS, metrical: false }],
  ])('snaps to %s bars, within the duration', async (_, timing) => {
    const beats = Array.from({ length: 32 }, (__, beat) => note(500 * beat, beat % 4 ? 70 : 36 + beat / 4, 400));
    const cut = await editSong(songOf(beats, { timing, endTick: 16_000 }), { start: 3.7, duration: 5, snap: true });
    expect([keys(cut)[0], playingTimeMs(cut)]).toEqual([38, 4000]);
  });

  it('is the song itself where nothing changes', async () => {
    const whole = scale(3);
    expect(await editSong(whole, { excerpt: true, transpose: 0, speed: 1, loops: 1, mute: [] })).toBe(whole);
  });
});

describe('loops', () => {
  it('repeat a cut, and fill a duration that is longer than the song', async () => {
    expect(keys(await editSong(scale(4), { start: 1, duration: 2, loops: 2 }))).toEqual([61, 62, 61, 62]);
    expect(keys(await editSong(scale(2), { duration: 5, loops: 10_000 }))).toEqual([60, 61, 60, 61, 60]);
  });

  it('bring back the state of their start', async () => {
    const looped = await editSong(scale(3, {}, [control(1500, 7, 20)]), { loopStart: 1, loopEnd: 2 });
    expect(keys(looped)).toEqual([60, 61, 61, 62]);
    expect(controls(looped, 7)).toEqual([
      [1500, 20],
      [2000, 100],
      [2500, 20],
    ]);
  });

  it("follow the file's marks only on request", async () => {
    const marks = [
      { tick: 1000, kind: 'marker', name: 'loopStart' },
      { tick: 2000, kind: 'marker', name: 'loopEnd' },
    ];
    expect(keys(await editSong(scale(3, { marks }), { loops: 2 }))).toEqual([60, 61, 62, 60, 61, 62]);
    const looped = await editSong(scale(3, { marks }), { loops: 3, loopMarks: true });
    expect([keys(looped), looped.marks]).toEqual([[60, 61, 61, 61, 62], []]);
    expect(keys(await editSong(scale(3, {}, [control(1000, 111, 0)]), { loopMarks: true }))).toEqual([
      60, 61, 62, 61, 62,
    ]);
  });

  it('are refused before they fill memory', async () => {
    const busy = songOf(Array.from({ length: 1000 }, (_, at) => note(at, 60, 1)));
    await expect(editSong(busy, { loops: 10_000 })).rejects.toMatchObject({ code: 'limit-events' });
  });
});

describe('the notes of a score', () => {
  const chords = [{ tick: 0, root: { letter: 'A', accidental: 0 }, type: 'min' }];
  const band = songOf([note(0, 60, 1000), note(0, 36, 100, { part: 1 }), note(0, 127, 500, { part: 2 })], {
    instruments: BAND,
    chords,
    keySignatures: [{ tick: 0, sharps: 0, minor: false }],
  });

  it('are transposed with their chords and key, without the drums', async () => {
    const moved = await editSong(band, { transpose: 1 });
    expect(keys(moved)).toEqual([61, 36, 116]);
    expect([moved.chords[0].root, moved.keySignatures[0].sharps]).toEqual([{ letter: 'B', accidental: -1 }, -5]);
  });

  it('take their zones along where they would leave them', async () => {
    const instruments = [{ ...gmInstrument(0), zonesOnly: true, zones: [keyZone({ kind: 'sampled' }, 60, 61)] }];
    const moved = await editSong(songOf([note(0, 60, 10)], { instruments }), { transpose: 5 });
    expect(moved.instruments[0].zones).toMatchObject([{ keyLow: 65, keyHigh: 66 }]);
  });

  it('change speed, with `start` in the source and `duration` in the result', async () => {
    expect(times(await editSong(scale(8), { speed: 2, start: 2, duration: 1 }))).toEqual([
      [62, 0, 500],
      [63, 500, 1000],
    ]);
    const { channels, startMs } = await renderPcm(scale(4), { speed: 2, start: 2, duration: 0.5, rate: 8000 });
    expect([startMs, channels[0].length]).toEqual([2000, 4000]);
  });

  it('are muted, left alone, or felt', async () => {
    expect(keys(await editSong(band, { mute: [0] }))).toEqual([36, 127]);
    expect(keys(await editSong(band, { solo: [1] }))).toEqual([36]);
    expect((await editSong(band, { vibrate: [1] })).parts.map(({ vibrates }) => vibrates)).toEqual([
      undefined,
      true,
      undefined,
    ]);
    expect(notesOf(await editSong(band, { vibrate: [1], mute: [1] }))[1].role).toBe('vibrator');
  });

  it("fade by expression, on top of the song's own", async () => {
    const faded = controls(await editSong(scale(6, {}, [control(2500, 11, 80)]), { fadeIn: 1, fadeOut: 2 }), 11);
    const at = (tick) => faded.findLast(([from]) => from <= tick)[1];
    expect([at(0) < 8, at(1000), at(3999), at(5999) < 4]).toEqual([true, 127, 80, true]);
    expect((at(5000) / 80) ** 2).toBeCloseTo(0.5, 1);
  });

  it('refuse what cannot be done, by name', async () => {
    expect(await refusal(band, { mute: [3] })).toBe('invalid-option mute');
    expect(await refusal(band, { speed: 0 })).toBe('invalid-option speed');
    expect(await refusal(band, { loopStart: 2, loopEnd: 1 })).toBe('invalid-option loopEnd');
    expect(await refusal(band, { loopStart: 2 })).toBe('invalid-option loopStart');
    expect(await refusal(band, { start: 2 })).toBe('start-past-end start');
    expect(await refusal(band, { mute: [0, 1, 2] })).toBe('nothing-to-play undefined');
  });
});

describe('a recording', () => {
  const ramp = recordingOf(
    pcmWave(
      Int16Array.from({ length: 24_000 }, (_, frame) => frame),
      8000,
    ),
  );

  it('is cut and faded alike for a writer and for the synthesizer', async () => {
    const cut = await editSong(ramp, { start: 1, duration: 1, fadeOut: 0.5 });
    const { samples } = withSettledClips(cut).clips[cut.events.data1[0]].wave.data;
    expect([samples.length, samples[0], samples[2000], samples[6000], samples[7999]]).toEqual([
      8000, 0, 10_000, 7000, 0,
    ]);
    const [played] = (await renderPcm(cut, { rate: 8000, channels: 1 })).channels;
    expect(played[6000] / played[2000]).toBeCloseTo(0.7, 2);
  });

  it.each(Object.entries({ transpose: 2, speed: 2, snap: true }))('refuses %s', async (option, value) => {
    expect(await refusal(ramp, { [option]: value })).toBe(`not-for-recordings ${option}`);
    await expect(renderPcm(ramp, { [option]: value })).rejects.toThrow(option);
  });

  it('is best ended just before an attack', async () => {
    const beats = Int16Array.from({ length: 32_000 }, (_, at) => 20_000 * Math.sin(at) * Math.exp(-(at % 5600) / 900));
    expect(Math.abs((await lullMs(recordingOf(pcmWave(beats, 8000)), 2300, 3200)) - 2800)).toBeLessThanOrEqual(10);
  });
});

describe('the chorus', () => {
  const SECTIONS = { I: [1, 6, 1, 8, 3, 3], V: [9, 2, 4, 9, 2, 11], C: [0, 5, 7, 0, 10, 7], B: [3, 8, 6, 1, 11, 4] };
  const song = songOf(
    [...'IVCVCBC'].flatMap((name, section) =>
      SECTIONS[name].flatMap((root, bar) =>
        [0, 4, 7].map((step) =>
          note(12_000 * section + 2000 * bar, 60 + root + step, 1900, { velocity: name === 'C' ? 100 : 85 }),
        ),
      ),
    ),
    { timing: BARS },
  );

  it('is found in a score, and yields to a mark', async () => {
    expect(await foundChorusMs(song, 20_000)).toBe(24_000);
    expect(keys(await editSong(song, { findChorus: true, duration: 1 }))).toEqual([60, 64, 67]);
    const marks = [{ tick: 60_000, kind: 'marker', name: 'Refrain' }];
    expect(keys(await editSong({ ...song, marks }, { findChorus: true, duration: 1 }))).toEqual([63, 67, 70]);
  });

  it('is found in a recording', async () => {
    const [signal, clock] = [new Float32Array(84 * 4000), new Clock(BARS)];
    for (const { key, tick, velocity } of notesOf(song)) {
      const [from, step] = [4 * clock.msAt(tick), (2 * Math.PI * 440 * 2 ** ((key - 69) / 12)) / 4000];
      for (let at = 0; at < 7600; at++) signal[from + at] += (velocity / 200) ** 2 * Math.sin(step * at);
    }
    expect(Math.abs((await foundChorusMs(recordingOf(waveOf([signal], 4000)), 20_000)) - 24_000)).toBeLessThan(600);
  });

  it('is not made up where nothing repeats', async () => {
    expect(await foundChorusMs(scale(12), 2000)).toBeUndefined();
  });
});
