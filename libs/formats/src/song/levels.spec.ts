import { expect, it } from '@jest/globals';
import { EventKind, eventsOf, LossLog, masterVolumeOf, noteGain, translateLevels } from '#formats';
import { event, note, songOf } from '../../../../test/support/songs.js';

const decibels = (gain) => Math.round(200 * Math.log10(gain)) / 10;
const velocities = (song) =>
  [...eventsOf(song.events)].filter(({ kind }) => kind !== EventKind.Message).map(({ data2 }) => data2);
const master = (value) => ({ type: 'masterVolume', value: masterVolumeOf(value) });
const clip = (tick, data2) => event(tick, EventKind.Clip, 0, { data2, duration: 100 });

it('gives the chips half the velocity slope of General MIDI, and their samples 12 dB back', () => {
  expect(decibels(noteGain('gm', 64, masterVolumeOf(127)))).toBe(-11.9);
  expect(decibels(noteGain('ma3', 64, masterVolumeOf(127)))).toBe(-6);
  expect(decibels(noteGain('ma3', 127, masterVolumeOf(45)))).toBe(-18);
  expect(decibels(noteGain('ma3', 127, masterVolumeOf(45), true))).toBe(-6);
  expect(noteGain('ma3', 100, masterVolumeOf(127), true)).toBe(1);
});

it("moves velocities to a chip's law and back", () => {
  const song = songOf([127, 90, 64].map((velocity) => note(0, 60, 100, { velocity })));
  const onChip = translateLevels(song, 'ma3');
  expect([velocities(onChip), onChip.messages]).toEqual([[127, 64, 32], [master(127)]]);
  expect([velocities(translateLevels(onChip, 'gm')), translateLevels(onChip, 'gm').messages]).toEqual([
    [127, 90, 64],
    [],
  ]);
});

it('keeps the balance between a stream and a note', () => {
  const song = songOf([note(0, 60, 100, { velocity: 127 }), clip(0, 127)], { device: 'ma3' });
  expect(velocities(translateLevels(song, 'gm'))).toEqual([64, 127]);
  const quiet = translateLevels(songOf([clip(0, 127), clip(100, 64)]), 'ma3');
  expect([velocities(quiet), quiet.messages]).toEqual([[126, 32], [master(64)]]);
});

it('folds a fade into the velocities, and says that held notes miss it', () => {
  const losses = new LossLog();
  const events = [
    note(0, 60, 500, { velocity: 127 }),
    event(100, EventKind.Message, 0),
    note(200, 62, 100, { velocity: 127 }),
  ];
  expect(velocities(translateLevels(songOf(events, { messages: [master(64)] }), 'ma3', losses))).toEqual([127, 32]);
  expect(losses.list()).toMatchObject([{ code: 'master-volume-stepped', count: 1 }]);
});

it("states the old chip's default master volume for a new one", () => {
  expect(translateLevels(songOf([note(0, 60, 100)], { device: 'ma1' }), 'ma3').messages).toEqual([master(76)]);
});
