import { expect, it } from '@jest/globals';
import { inspect, notesOf, readSong } from '#formats';
import { note, songOf } from '../../../test/support/songs.js';
import { instrumentWith, sine } from '../../render/src/chip/testing/voices.js';
import { convert, convertSong } from './convert.js';

const codesOf = ({ losses }) => losses.map(({ code }) => code);
const NOTES = [60, 62, 64, 65, 67, 69].map((key, step) => note(step * 500, key, 400));
const chipSong = (fields) => songOf(NOTES, { device: 'ma3', instruments: [instrumentWith(sine())], ...fields });

it.each(['xmf', 'xmf0', 'xmf1', 'rmid', 'smf', 'xf'])(
  "leaves in %s only what lies between a chip's start and stop points",
  async (target) => {
    const converted = await convertSong(chipSong({ startTick: 500, stopTick: 2000 }), target);
    expect(notesOf(readSong(converted.bytes)).map(({ key }) => key)).toEqual([62, 64, 65]);
    expect(Math.abs(inspect(converted.bytes).durationMs - 1500)).toBeLessThan(5);
    expect(converted.losses).toContainEqual(expect.objectContaining({ code: 'unplayed-notes-dropped', count: 3 }));
  },
);

it.each([
  ['smf', 14],
  ['smaf', 14],
  ['rmid', 60],
])('says that a damaged file of the format %s has lost something, whatever the target', async (format, cut) => {
  const { bytes } = await convertSong(songOf(NOTES), format);
  expect(codesOf(await convert(bytes, 'xmf'))).not.toContain('source-damaged');
  for (const target of [format, 'xmf', 'rtttl']) {
    expect(codesOf(await convert(bytes.subarray(0, -cut), target))).toContain('source-damaged');
  }
});

it.each(['rtttl', 'imelody', 'ota'])('says that %s cannot fade, where a fade is asked for', async (target) => {
  expect(codesOf(await convertSong(songOf(NOTES), target, { fadeOut: 1 }))).toContain('fades-dropped');
  expect(codesOf(await convertSong(songOf(NOTES), target, { fadeOut: 0 }))).not.toContain('fades-dropped');
});

it('spells anew the notes of an RTTTL source that Android would skip', async () => {
  const { bytes } = await convert(Buffer.from('Bee:d=4,o=5,b=120:b4,b6,c'), 'rtttl');
  expect(Buffer.from(bytes).toString()).not.toMatch(/[:,]b\d/);
  expect(notesOf(readSong(bytes))).toHaveLength(3);
});
