import { describe, expect, it } from '@jest/globals';
import { control, event, note, songOf } from '../../../../test/support/songs.js';
import { Clock, EventKind, gmInstrument, notesOf, peakPolyphony, playingTimeMs } from './index.js';

describe('notes', () => {
  it('take the instrument that their part has selected', () => {
    const instruments = [gmInstrument(0), gmInstrument(0, 'drums')];
    const song = songOf([note(0, 60, 10), event(10, EventKind.Instrument, 1), note(10, 36, 10)], { instruments });
    expect(notesOf(song).map(({ role }) => role)).toEqual(['melodic', 'drums']);
  });

  it('are held by the pedal, unless it goes down as they end', () => {
    const song = songOf([note(0, 60, 10), control(10, 64, 127), note(10, 62, 10), control(50, 64, 0)]);
    expect(notesOf(song).map(({ releaseTick }) => releaseTick)).toEqual([10, 50]);
  });
});

describe('peakPolyphony', () => {
  it('lets a note take the voice of one that ends on its tick', () => {
    expect(peakPolyphony(songOf([note(0, 60, 10), note(10, 62, 10), note(15, 64, 10)]))).toBe(2);
  });

  it('leaves out the vibrator', () => {
    const instruments = [gmInstrument(0), gmInstrument(124, 'vibrator')];
    expect(peakPolyphony(songOf([note(0, 60, 10), note(0, 60, 10, { part: 1 })], { instruments }))).toBe(1);
  });
});

describe('time', () => {
  it('follows tempo changes in both directions', () => {
    const clock = new Clock({
      ticksPerQuarter: 96,
      metrical: true,
      tempos: [{ tick: 192, microsPerQuarter: 250_000 }],
    });
    expect([96, 192, 288].map((tick) => clock.msAt(tick))).toEqual([500, 1000, 1250]);
    expect(clock.tickAt(1250)).toBe(288);
  });

  it('plays from the start point to the stop point', () => {
    expect(playingTimeMs(songOf([note(0, 60, 900)], { startTick: 100, stopTick: 700 }))).toBe(600);
  });
});
