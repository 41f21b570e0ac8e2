import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import {
  createSong,
  EventKind,
  eventsOf,
  eventTableOf,
  gmInstrument,
  inspect,
  notesOf,
  pcmWave,
  readSong,
} from '#formats';
import { convert, convertSong } from '../../convert.js';
import { validate } from '../../validate.js';

const sample = (name) => readFileSync(new URL(`../../../../../samples/${name}`, import.meta.url));
const event = (kind, tick, data1, data2 = 0, duration = 0, part = 0) => ({ kind, tick, part, data1, data2, duration });
const codesOf = ({ losses }) => losses.map(({ code }) => code);

/** Part 0 is a flute and part 1 drums. A tick is 1/480 of a quarter note. */
function songOf(events, fields = {}) {
  const parts = [
    { role: 'melodic', channel: 0, instrument: 0 },
    { role: 'drums', channel: 9, instrument: 1 },
  ];
  return createSong({
    events: eventTableOf(events),
    parts,
    instruments: [gmInstrument(73), gmInstrument(0, 'drums')],
    ...fields,
  });
}

describe('the mfi target', () => {
  it('keeps the key, instrument and time of any note, at any tempo', async () => {
    const notes = fc.array(
      fc.tuple(fc.integer({ min: 21, max: 119 }), fc.nat(4000), fc.integer({ min: 30, max: 6000 })),
      { minLength: 1 },
    );
    const tempos = fc.array(fc.integer({ min: 150_000, max: 1_500_000 }), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(notes, tempos, async (played, micros) => {
      let tick = 0;
      const events = played.map(([key, gap, duration]) =>
        event(EventKind.Note, (tick += gap + duration) - duration, key, 100, duration),
      );
      const timing = {
        ticksPerQuarter: 480,
        metrical: true,
        tempos: micros.map((microsPerQuarter, n) => ({ tick: 1001 * n, microsPerQuarter })),
      };
      const song = songOf([...events, event(EventKind.Note, tick + 480, 38, 100, 120, 1)], { timing });
      const { bytes } = await convertSong(song, 'mfi');
      const [before, result] = [notesOf(song), readSong(bytes)];
      const after = notesOf(result);
      expect(after.map(({ key, role }) => [key, role])).toEqual(before.map(({ key, role }) => [key, role]));
      expect(result.instruments[after[0].instrument].program).toBe(73);
      after.forEach((note, n) => expect(Math.abs(note.startMs - before[n].startMs)).toBeLessThan(5));
      after.forEach((note, n) => expect(Math.abs(note.endMs - before[n].endMs)).toBeLessThan(17));
      expect(validate(bytes, 'mfi').diagnostics).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('folds expression into the volume and the pedal into lengths, and keeps pan and bends', async () => {
    const controls = [
      [7, 100],
      [11, 64],
      [10, 20],
      [64, 127],
    ].map(([number, value]) => event(EventKind.Control, 0, number, value));
    const rest = [
      event(EventKind.Note, 0, 60, 100, 240),
      event(EventKind.PitchBend, 120, 12_288),
      event(EventKind.Control, 960, 64, 0),
    ];
    const result = await convertSong(songOf([...controls, ...rest]), 'mfi');
    const song = readSong(result.bytes);
    const last = (kind, number) =>
      [...eventsOf(song.events)].findLast((one) => one.kind === kind && one.data1 === (number ?? one.data1));
    expect([
      last(EventKind.Control, 7).data2,
      last(EventKind.Control, 10).data2,
      last(EventKind.PitchBend).data1,
    ]).toEqual([50, 20, 12_288]);
    expect([notesOf(song)[0].endMs, result.losses]).toEqual([1000, []]);
  });

  it('carries the title and the copy flag, and says what it cannot', async () => {
    const rights = { noTransfer: false, noSave: true, noEdit: false };
    const result = await convertSong(
      songOf([event(EventKind.Note, 0, 10, 100, 240)], { rights, metadata: { title: '桜 é', artist: 'A' } }),
      'mfi',
    );
    expect(inspect(result.bytes)).toMatchObject({ metadata: { title: '桜 e' }, rights: { noTransfer: true } });
    expect(new Set(codesOf(result))).toEqual(new Set(['octave-moved', 'mfi-restrictions-merged', 'mfi-text-changed']));
  });

  it('gives an MFi file back as it is, or with only its title changed', async () => {
    const { bytes } = await convert(sample('ode-to-joy.mid'), 'mfi', { maxBytes: 600 });
    expect(bytes.length).toBeLessThanOrEqual(600);
    expect((await convert(bytes, 'mfi')).bytes).toEqual(bytes);
    const retitled = (await convert(bytes, 'mfi', { metadata: { title: '歓喜' } })).bytes;
    expect([inspect(retitled).metadata.title, retitled.slice(-200)]).toEqual(['歓喜', bytes.slice(-200)]);
  });

  it('refuses a recording, and fails another format', async () => {
    const recording = songOf([event(EventKind.Clip, 0, 0, 127, 480)], {
      clips: [{ wave: pcmWave(new Int16Array(800), 8000) }],
    });
    await expect(convertSong(recording, 'mfi')).rejects.toMatchObject({ code: 'nothing-to-convert' });
    expect(validate(sample('ode-to-joy.mid'), 'mfi').diagnostics.at(-1).code).toBe('mfi-required');
  });
});
