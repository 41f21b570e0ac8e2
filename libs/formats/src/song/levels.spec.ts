import { expect, it } from '@jest/globals';
import {
  EventKind,
  eventsOf,
  gmInstrument,
  LossLog,
  masterVolumeOf,
  noteGain,
  translateLevels,
  withClipsAtFullVolume,
} from '#formats';
import { control, event, note, songOf } from '../../../../test/support/songs.js';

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
  const quiet = translateLevels(songOf([clip(0, 127), clip(100, 64)], { clips: [{}] }), 'ma3');
  expect([velocities(quiet), quiet.messages]).toEqual([[123, 31], [master(51)]]);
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

it("keeps a song's levels between the MA-3's velocity law and the MA-5's", () => {
  const song = songOf(
    [127, 64, 32].map((velocity) => note(0, 60, 100, { velocity })),
    { device: 'ma5' },
  );
  const onMa3 = translateLevels(song, 'ma3');
  const levelsOn = (device, some, volume) =>
    velocities(some).map((velocity) => decibels(noteGain(device, velocity, masterVolumeOf(volume))));
  expect(levelsOn('ma3', onMa3, onMa3.messages[0]?.value >> 7 || 45)).toEqual(
    levelsOn('ma5', song, 45).map((dB) => expect.closeTo(dB, 0)),
  );
});

it("folds the volume into a stream's velocity, and says where it moves under one", () => {
  const losses = new LossLog();
  const events = [
    control(0, 7, 127),
    clip(0, 127),
    clip(200, 127),
    control(200, 7, 64),
    clip(400, 127),
    control(450, 11, 30),
  ];
  const { events: moved } = translateLevels(songOf(events, { clips: [{}] }), 'ma5', losses);
  expect([...eventsOf(moved)].filter(({ kind }) => kind === EventKind.Clip).map(({ data2 }) => data2)).toEqual([
    126, 64, 64,
  ]);
  expect(losses.list()).toMatchObject([{ code: 'clip-volume-fixed', count: 1 }]);
});

it('takes streams out from under the volume of their part', () => {
  const events = [control(0, 7, 30), control(0, 10, 5), note(0, 60, 100), clip(0, 127)];
  const rowsOn = (song, wanted) =>
    [...eventsOf(song.events)]
      .filter(({ part }) => part === wanted)
      .map(({ kind, data1, data2 }) => [kind, data1, data2]);
  const apart = withClipsAtFullVolume(songOf(events, { device: 'ma3', clips: [{}] }));
  const { Control, Note, Clip } = EventKind;
  expect(rowsOn(apart, 0).map(([kind]) => kind)).toEqual([Control, Control, Note]);
  expect(rowsOn(apart, 1)).toEqual([[Control, 7, 127], [Control, 10, 5], [Clip, 0, 127]]); // prettier-ignore
});

it("counts the ceiling that the MA-3's sampled drums meet", () => {
  const hits = [38, 37].flatMap((key) => [127, 64].map((velocity) => note(0, key, 10, { velocity })));
  const fields = { device: 'ma3', instruments: [gmInstrument(0, 'drums')], messages: [master(127)] };
  expect(velocities(translateLevels(songOf([event(0, EventKind.Message, 0), ...hits], fields), 'gm'))).toEqual([
    64, 64, 127, 90,
  ]);
});
