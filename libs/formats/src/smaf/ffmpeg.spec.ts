import { expect, it } from '@jest/globals';
import { EventKind, playingTimeMs } from '../song/index.js';
import { chunk, codesIn, contentsInfo, join, latin, rowsOf, smafFile, songIn } from './testing/files.js';

const MONO_8000 = '0000 1100 0202';
const wave = (bytes) => new Uint8Array(bytes).fill(0x80);
const sequence = (time) => chunk('Atsq', `0001 ${time} ${time} ff00 0000000000000000`);
const file = (format, time, bytes) =>
  smafFile(contentsInfo(1), chunk('ATR\0', format, sequence(time), chunk('Awa\x01', wave(bytes))));

it.each([
  ['a wave whose time overflows', file(MONO_8000, '8800', 280_000), 70_000],
  ['a stereo wave, at twice its time', file('0000 9100 0202', '8274', 8000), 1000],
  [
    'a file with no sizes',
    join(
      latin('MMMD'),
      '00000000',
      contentsInfo(1),
      latin('ATR\0'),
      '00000000',
      MONO_8000,
      chunk('Atsq', new Uint8Array(16)),
      latin('Awa\x01'),
      'ffffffff',
      wave(6000),
    ),
    1500,
  ],
])("plays the whole of FFmpeg's %s", (_, bytes, lengthMs) => {
  expect([playingTimeMs(songIn(bytes)), rowsOf(songIn(bytes), EventKind.Clip).length]).toEqual([lengthMs, 1]);
  expect(codesIn(bytes)).toContain('warning smaf-wave-time');
  expect(codesIn(bytes).filter((code) => code.startsWith('error'))).toEqual([]);
});

it('keeps a shorter time that an author chose', () => {
  expect([playingTimeMs(songIn(file(MONO_8000, '8000', 8000))), codesIn(file(MONO_8000, '8000', 8000))]).toEqual([
    512,
    [],
  ]);
});
