import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import {
  EventKind,
  gmInstrument,
  keyZone,
  LossLog,
  notesOf,
  parseFile,
  pcmWave,
  playingTimeMs,
  songToSmaf,
  writeSmaf,
} from '#formats';
import { control, event, note, songOf } from '../../../../../test/support/songs.js';
import { errorOf, MA2_EXAMPLE, rowsOf, songIn, toHex } from '../testing/files.js';

const MA2_FM = songIn(MA2_EXAMPLE).instruments[0].zones[0].voice;
const FM = { ...MA2_FM, ma2Scaling: undefined };
const fmInstrument = (fields = {}, voice = FM) => ({ ...gmInstrument(5), zones: [keyZone(voice)], ...fields });
const playedBy = (song) => notesOf(song).map(({ instrument }) => song.instruments[instrument]);

function written(song, options) {
  const losses = new LossLog();
  const bytes = writeSmaf(songToSmaf(song, options, losses));
  const { diagnostics, song: back } = parseFile(bytes);
  // Random songs can be as long and as empty as damaged ones.
  expect(diagnostics.filter(({ code }) => code !== 'absurd-length')).toEqual([]);
  return { bytes, back, losses: losses.list().map(({ code }) => code) };
}

describe('Mobile Standard', () => {
  it('writes the bytes that a handset needs', () => {
    const { bytes } = written(songOf([note(0, 69, 500, { velocity: 127 })]));
    expect(toHex(bytes)).toMatch(/^4D4D4D44.{8}434E544900000005003201F8004D545205.{8}02000202/);
    expect(toHex(bytes)).toMatch(/4D747371.{8}00F0074379067F007FF700B0007C00B0200000C0000090457F7D7DFF2F00.{4}$/);
  });

  it('keeps every note within 2 ms, however the tempo changes', () => {
    const notes = fc.array(
      fc.record({ tick: fc.nat(200_000), key: fc.nat(127), duration: fc.nat(5000), part: fc.nat(2) }),
      { minLength: 1, maxLength: 40 },
    );
    const tempos = fc.array(fc.integer({ min: 100_000, max: 2_000_000 }), { maxLength: 5 });
    const property = fc.property(
      notes,
      tempos,
      fc.constantFrom('ma3', 'ma5'),
      fc.boolean(),
      (given, speeds, chip, compress) => {
        const timing = {
          ticksPerQuarter: 96,
          metrical: true,
          tempos: speeds.map((microsPerQuarter, index) => ({ tick: index * 30_011, microsPerQuarter })),
        };
        const song = songOf(
          given.map(({ tick, key, duration, part }) => note(tick, key, duration, { part })),
          { timing, instruments: [0, 40, 80].map((program) => gmInstrument(program)) },
        );
        const { back, losses } = written(song, { chip, compress });
        const [before, after] = [notesOf(song), notesOf(back)];
        expect(losses).toEqual([]);
        expect(after.map(({ key }) => key)).toEqual(before.map(({ key }) => key));
        expect(playedBy(back).map(({ program }) => program)).toEqual(playedBy(song).map(({ program }) => program));
        expect(
          after.every(
            ({ startMs, endMs }, index) => Math.abs(startMs - before[index].startMs) <= 2 && endMs <= back.endTick,
          ),
        ).toBe(true);
        expect(back.stopTick).toBeUndefined();
      },
    );
    fc.assert(property, { seed: 305, numRuns: 80 });
  });

  it.each(['ma3', 'ma5'])('keeps FM and wavetable voices, key splits and streams on the %s', (chip) => {
    const wave = pcmWave(Int16Array.of(256, -512, 1024, 0), 9000);
    const wavetable = {
      kind: 'wavetable',
      rate: 9000,
      fixedPitch: false,
      lfo: 1,
      pan: 3,
      panEnabled: true,
      loopStart: 1,
      end: 4,
      source: { wave },
    };
    const { ar, dr, sr, rr, sl, tl, xof, sus, eam, dam, evb, dvb } = FM.operators[0];
    wavetable.envelope = { ar, dr, sr, rr, sl, tl, xof, sus, eam, dam, evb, dvb };
    const split = fmInstrument({ zones: [keyZone(FM, 0, 59), keyZone(wavetable, 60, 127)] });
    const events = [
      note(0, 50, 100),
      note(100, 70, 100),
      event(200, EventKind.Clip, 0, { data2: 90, duration: 100 }),
      note(300, 50, 100),
    ];
    const { back, losses } = written(
      songOf(events, { device: chip, instruments: [split], clips: [{ wave, pan: 20 }] }),
      { chip },
    );
    expect(playedBy(back).map(({ program, zones }) => [program, zones[0].voice])).toEqual([
      [5, FM],
      [5, wavetable],
      [5, FM],
    ]);
    expect([rowsOf(back, EventKind.Clip), back.clips, losses]).toEqual([[[200, 0, 90, 100]], [{ wave, pan: 20 }], []]);
  });

  it("gives each pitch of an MA-2 drum a place, and keeps a voice off the MA-3's odd programs", () => {
    const instruments = [fmInstrument({ role: 'drums', drumKey: 38 }), fmInstrument({ program: 124 })];
    const { back } = written(
      songOf([note(0, 60, 50), note(100, 65, 50), note(200, 60, 50, { part: 1 })], { device: 'ma2', instruments }),
    );
    expect(rowsOf(back).map((row) => row[1])).toEqual([38, 38, 60]);
    expect(playedBy(back).map(({ zones, keyTracking }) => [zones[0].voice.fixedKey, keyTracking])).toEqual([
      [60, undefined],
      [65, undefined],
      [undefined, undefined],
    ]);
  });

  it('does not let the data of an NRPN reach the bend range', () => {
    const controls = [
      [101, 0],
      [100, 0],
      [6, 12],
      [99, 1],
      [98, 8],
      [6, 70],
    ].map(([controller, value]) => control(0, controller, value));
    const { back } = written(songOf([...controls, note(0, 60, 100)]));
    expect(
      rowsOf(back, EventKind.Control)
        .slice(3, 6)
        .map((row) => row.slice(1, 3)),
    ).toEqual([
      [101, 127],
      [100, 127],
      [99, 1],
    ]);
  });

  it('keeps a vibrating part silent, and reports what it drops', () => {
    const instruments = [gmInstrument(124, 'vibrator'), gmInstrument(25, 'drums')];
    const events = [
      note(0, 60, 100),
      note(0, 36, 100, { part: 1 }),
      note(0, 5, 100, { part: 1 }),
      event(0, EventKind.ChannelPressure, 9, { part: 1 }),
    ];
    const { back, losses } = written(songOf(events, { instruments, marks: [{ tick: 0, kind: 'marker', name: 'x' }] }));
    expect(back.parts).toMatchObject([
      { role: 'vibrator', vibrates: true },
      { role: 'drums', channel: 9 },
    ]);
    expect(losses.sort()).toEqual([
      'smaf-annotations-dropped',
      'smaf-events-dropped',
      'smaf-notes-dropped',
      'smaf-variation-dropped',
    ]);
  });

  it('refuses more parts than channels, and a song that lasts weeks', () => {
    expect(errorOf(() => songToSmaf(songOf([note(2e9, 60, 100)]))).code).toBe('unwritable');
    expect(errorOf(() => songToSmaf(songOf([], { instruments: Array(17).fill(gmInstrument(0)) }))).code).toBe(
      'unwritable',
    );
  });
});

describe('Handy Phone Standard', () => {
  const ma2 = (events, fields) =>
    written(songOf(events, { instruments: [fmInstrument()], ...fields }), { chip: 'ma2' });

  it('reaches every key, after any rest', () => {
    const notes = fc.array(
      fc.record({ key: fc.nat(127), rest: fc.nat(20_000), length: fc.integer({ min: 1, max: 500 }) }),
      { minLength: 1, maxLength: 30 },
    );
    const property = fc.property(notes, (given) => {
      let tick = 0;
      const song = songOf(
        given.map(({ key, rest, length }) =>
          note((tick += 4 * (rest + length)) - 4 * length, key, 4 * length, { velocity: 127 }),
        ),
      );
      const { back } = ma2([], { events: song.events });
      expect(rowsOf(back)).toEqual(rowsOf(song));
      expect(back.instruments[0].zones[0].voice).toEqual(MA2_FM);
    });
    fc.assert(property, { seed: 305, numRuns: 60 });
  });

  it('carries velocity in expression, and bends in the frequency register', () => {
    const { back } = ma2([
      control(0, 11, 100),
      note(0, 69, 400, { velocity: 64 }),
      event(100, EventKind.PitchBend, 12288),
      event(500, EventKind.PitchBend, 0),
    ]);
    expect(rowsOf(back, EventKind.Control)).toContainEqual([0, 11, 50, 0]);
    expect(rowsOf(back)).toEqual([[0, 69, 127, 400]]);
    expect(rowsOf(back, EventKind.NotePitch).map(([ms, pitch]) => [ms, Math.round(pitch / 100) / 10])).toEqual([
      [100, 70],
    ]);
  });

  it('plays a wave for longer than one gate lasts', () => {
    const clips = [{ wave: pcmWave(new Int16Array(100), 8000) }];
    const { back } = ma2([event(0, EventKind.Clip, 0, { data2: 127, duration: 150_000 })], { clips });
    expect(rowsOf(back, EventKind.Clip)).toEqual([[0, 0, 127, 150_000]]);
  });
});

it.each(['ma2', 'ma3', 'ma5'])('keeps all that is not notes on the %s', (chip) => {
  const kept = {
    startTick: 400,
    stopTick: 2000,
    metadata: { title: '荒城の月', composer: '滝, 廉太郎', extra: { GR: 'none' } },
    rights: { noTransfer: true, noSave: false, noEdit: true, copyCount: 2 },
    statedTempos: [
      { tick: 0, microsPerQuarter: 3_000_000 },
      { tick: 400, microsPerQuarter: 400_000 },
    ],
    timeSignatures: [{ tick: 0, numerator: 6, denominator: 8 }],
    keySignatures: [{ tick: 0, sharps: -4, minor: true }],
    chords: [{ tick: 400, root: { letter: 'B', accidental: -1 }, type: '7th', bass: { letter: 'D', accidental: 0 } }],
    marks: [
      { tick: 400, kind: 'rehearsal', name: 'Intro' },
      { tick: 800, endTick: 1600, kind: 'phrase', name: 'Chorus', chorus: true },
    ],
  };
  const song = songOf([note(400, 60, 2000)], {
    ...kept,
    instruments: [fmInstrument()],
    lyrics: [{ tick: 480, text: '春' }],
  });
  song.parts[0] = { ...song.parts[0], vibrates: true, lights: true, melody: true };
  const { back, losses } = written(song, { chip });
  expect(back).toMatchObject({
    ...kept,
    parts: [{ vibrates: true, lights: true, melody: true }],
    lyrics: [{ tick: 480, text: '春' }],
  });
  expect([playingTimeMs(back), losses]).toEqual([1600, []]);
});
