import { describe, expect, it } from '@jest/globals';
import { EventKind, LossLog, notesOf, songToSmaf, writeSmaf } from '#formats';
import {
  chunk,
  contentsInfo,
  exclusive,
  ma3File,
  mobileTrack,
  rowsOf,
  smafFile,
  songIn,
  toHex,
} from '../testing/files.js';

const ma5File = (sequence, ...setup) =>
  smafFile(contentsInfo(0x34), mobileTrack(6, chunk('Mtsu', ...setup), chunk('Mtsq', sequence)));

it("takes controller 15 for the MA-5's bend range, and not for the MA-3's", () => {
  const sequence = '00B00F0C 0090456410 10FF2F00';
  const controlsIn = (file) => rowsOf(songIn(file), EventKind.Control).map(([, ...change]) => change.slice(0, 2));
  expect(controlsIn(ma5File(sequence))).toEqual([[101, 0], [100, 0], [6, 12]]); // prettier-ignore
  expect(controlsIn(ma3File(sequence))).toEqual([[15, 12]]);
});

describe("the MA-5's filter", () => {
  const FILTER = '10 12 3F78 2000 3001 2800 0008 1F 14 0A 03 42 1D4A1D4A1D4A1D4A 40 01';
  const voice = exclusive('4379077F01 7C010500 02', FILTER, '007900 00F0F0100010 00 00F0F0000010 00');
  const playOn = (channel) => `00B${channel}007C 00B${channel}2001 00C${channel}05 009${channel}456410`;
  const song = songIn(ma5File(`${playOn(0)} ${playOn(3)} 10FF2F00`, voice, exclusive('4379077F0D 03')));
  const filtersIn = (read) => notesOf(read).map(({ instrument }) => read.instruments[instrument].zones[0].voice.filter);

  it('is read for the channel that the file names', () => {
    const filter = {
      resonance: 18,
      cutoffs: [8184, 4096, 6145, 5120, 8],
      rates: [31, 20, 10, 3],
      followsKey: true,
      noise: false,
    };
    expect(filtersIn(song)).toEqual([undefined, expect.objectContaining(filter)]);
    expect(song.omissions).toEqual([]);
  });

  it('is written for the MA-5 as it was, and is a loss on the MA-3', () => {
    const [kept, dropped] = [new LossLog(), new LossLog()];
    const bytes = writeSmaf(songToSmaf(song, { chip: 'ma5' }, kept));
    expect(toHex(bytes)).toContain(FILTER.replaceAll(' ', ''));
    expect([filtersIn(songIn(bytes)), kept.list()]).toEqual([filtersIn(song), []]);
    expect(filtersIn(songIn(writeSmaf(songToSmaf(song, { chip: 'ma3' }, dropped))))).toEqual([undefined, undefined]);
    expect(dropped.list()).toMatchObject([{ code: 'smaf-filter-dropped', count: 1 }]);
  });
});
