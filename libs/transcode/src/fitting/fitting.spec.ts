import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import {
  alignToBars,
  Clock,
  EventKind,
  eventsOf,
  gmInstrument,
  LossLog,
  notesOf,
  peakPolyphony,
  playedNotes,
  trimToPlayed,
} from '#formats';
import { control, event, note, songOf } from '../../../../test/support/songs.js';
import { limitParts, reducePolyphony, spreadChords, thinControllers } from './index.js';

const TUNE = [72, 74, 76, 77, 79, 77, 76, 74];
const programs = (...numbers) => numbers.map((program) => gmInstrument(program));
const keysOf = (song, part) => notesOf(song).flatMap((played) => (played.part === part ? [played.key] : []));
const sounds = (song) =>
  notesOf(song)
    .map(({ tick, key, instrument }) => `${tick} ${key} ${instrument}`)
    .sort();

/** Melody, its double an octave down, a held third, and a bass. */
function quartet() {
  const events = TUNE.flatMap((key, beat) => [
    note(beat * 500, key, 500),
    note(beat * 500, key - 12, 500, { part: 1, velocity: 80 }),
    note(beat * 500, 58, 500, { part: 2, velocity: 60 }),
    note(beat * 500, 37, 500, { part: 3, velocity: 80 }),
  ]);
  return songOf(events, { instruments: programs(73, 71, 48, 33) });
}

const anySong = fc
  .array(fc.tuple(fc.nat(4000), fc.integer({ min: 30, max: 90 }), fc.nat(900), fc.nat(5)), {
    minLength: 1,
    size: 'medium',
  })
  .map((notes) =>
    songOf(
      [
        control(700, 64, 127, 1),
        control(2500, 64, 0, 1),
        ...notes.map(([tick, key, length, part]) => note(tick, key, length, { part })),
      ],
      { instruments: [...programs(0, 8, 16, 24, 32), gmInstrument(0, 'drums')] },
    ),
  );
const forAnySong = (check) =>
  fc.assert(fc.property(anySong, fc.integer({ min: 2, max: 5 }), check), { seed: 7, numRuns: 60 });

describe('reducePolyphony', () => {
  it.each([
    [3, [0, 2, 3]],
    [2, [0, 3]],
    [1, [0]],
  ])('keeps at %i voices the parts %j', (limit, parts) => {
    const reduced = reducePolyphony(quartet(), limit, new LossLog());
    expect([...new Set(notesOf(reduced).map((played) => played.part))]).toEqual(parts);
    expect(keysOf(reduced, 0)).toEqual(TUNE);
  });

  it('names doublings in its losses', () => {
    const losses = new LossLog();
    reducePolyphony(quartet(), 3, losses);
    expect(losses.list()).toMatchObject([{ code: 'doublings-dropped', count: 8 }]);
  });

  it('always reaches the limit, and accounts for every note that it drops', () => {
    forAnySong((song, limit) => {
      const losses = new LossLog();
      const reduced = reducePolyphony(song, limit, losses);
      const dropped = losses.list().reduce((sum, { code, count }) => sum + (code.endsWith('dropped') ? count : 0), 0);
      expect(peakPolyphony(reduced)).toBeLessThanOrEqual(limit);
      expect(notesOf(reduced).length + dropped).toBe(notesOf(song).length);
    });
  });
});

describe('limitParts', () => {
  it('keeps every note with its instrument', () => {
    forAnySong((song, total) => {
      const merged = limitParts(song, { total }, new LossLog());
      expect(merged.parts.length).toBeLessThanOrEqual(total);
      expect(sounds(merged)).toEqual(sounds(song));
    });
  });

  it('keeps the level of parts that take turns, and of those that overlap', () => {
    const events = [control(0, 7, 127), control(0, 7, 64, 1), note(0, 72, 400), note(200, 60, 100, { part: 1 })];
    const song = songOf([...events, note(500, 62, 100, { part: 1 }), note(700, 74, 400)], {
      instruments: programs(0, 40),
    });
    const levels = playedNotes(limitParts(song, { total: 1 }, new LossLog())).map((played) => played.level);
    playedNotes(song).forEach(({ level }, index) => expect(levels[index]).toBeCloseTo(level, 2));
  });
});

describe('spreadChords', () => {
  it('leaves one note at a time on each channel', () => {
    forAnySong((song, channels) => {
      const spread = spreadChords(song, channels, new LossLog());
      expect(spread.parts.length).toBeLessThanOrEqual(channels);
      spread.parts.forEach((_, part) => expect(peakPolyphony(spread, new Set([part]))).toBe(1));
      expect(sounds(song)).toEqual(expect.arrayContaining(sounds(spread)));
    });
  });

  it('copies controllers to every channel of a chord', () => {
    const spread = spreadChords(songOf([control(0, 10, 20), note(0, 60, 100), note(0, 64, 100)]), 4, new LossLog());
    const pans = [...eventsOf(spread.events)].filter(({ kind }) => kind === EventKind.Control);
    expect(pans).toEqual([control(0, 10, 20, 0), control(0, 10, 20, 1)]);
  });
});

describe('thinControllers', () => {
  it('thins a ramp but keeps its end and the value that a note starts with', () => {
    const ramp = Array.from({ length: 100 }, (_, step) => control(step * 2, 11, step));
    const thinned = thinControllers(songOf([...ramp, note(75, 60, 200)]), 40, new LossLog());
    const values = [...eventsOf(thinned.events)].flatMap(({ kind, data2 }) =>
      kind === EventKind.Control ? [data2] : [],
    );
    expect(values.length).toBeLessThan(10);
    expect(values).toEqual(expect.arrayContaining([0, 37, 99]));
  });
});

describe('trimToPlayed', () => {
  it('keeps the set-up and drops the notes outside the play points', () => {
    const events = [event(5, EventKind.PitchBend, 100), note(10, 50, 10), note(100, 60, 500), note(400, 70, 10)];
    const losses = new LossLog();
    const trimmed = trimToPlayed(songOf(events, { startTick: 100, stopTick: 300 }), losses);
    expect([...eventsOf(trimmed.events)]).toEqual([event(0, EventKind.PitchBend, 100), note(0, 60, 200)]);
    expect(losses.list()).toMatchObject([{ code: 'unplayed-notes-dropped', count: 2 }]);
  });
});

describe('alignToBars', () => {
  /** Eight bars with a long bass note on each downbeat, on a 4 ms grid as SMAF has them. */
  function played(bpm, beatsPerBar, leadInMs) {
    const at = (beats) => Math.round((leadInMs + (beats * 60_000) / bpm) / 4) * 4;
    const events = Array.from({ length: 8 * beatsPerBar }, (_, beat) => [
      note(at(beat), TUNE[beat % 8], 200),
      ...(beat % 3 === 1 ? [note(at(beat + 0.5), 71, 100)] : []),
      ...(beat % beatsPerBar === 0 ? [note(at(beat), 40, at(beat + 2) - at(beat), { part: 1 })] : []),
    ]);
    return songOf(events.flat(), { instruments: programs(0, 33) });
  }

  it.each([
    [132, 4, 0],
    [97, 4, 730],
    [150, 3, 120],
  ])('finds %i bpm in %i after %i ms of silence, and moves nothing in time', (bpm, beatsPerBar, leadInMs) => {
    const song = played(bpm, beatsPerBar, leadInMs);
    const aligned = alignToBars(song);
    expect(60e6 / aligned.timing.tempos.at(-1).microsPerQuarter).toBeCloseTo(bpm, 1);
    expect(aligned.timeSignatures).toEqual([{ tick: 0, numerator: beatsPerBar, denominator: 4 }]);
    const before = notesOf(song);
    notesOf(aligned).forEach(({ tick, part, startMs }, index) => {
      expect(Math.abs(startMs - before[index].startMs)).toBeLessThan(0.5);
      const bars = tick / (960 * beatsPerBar);
      if (part === 1) expect(bars).toBeCloseTo(Math.round(bars), 2);
    });
  });

  it('prefers the tempo that the file states', () => {
    const statedTempos = [
      { tick: 0, microsPerQuarter: 600_000 },
      { tick: 2400, microsPerQuarter: 400_000 },
    ];
    const aligned = alignToBars(songOf([note(2800, 60, 400)], { statedTempos }));
    expect(notesOf(aligned)).toMatchObject([{ tick: 5 * 960, duration: 960 }]);
    expect(new Clock(aligned.timing).msAt(5 * 960)).toBe(2800);
  });
});
