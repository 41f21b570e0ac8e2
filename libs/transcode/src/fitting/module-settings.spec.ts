import { expect, it } from '@jest/globals';
import {
  EventKind,
  eventsOf,
  notesOf,
  playingTimeMs,
  readSong,
  withMasterShiftInParts,
  withTransposedKeys,
} from '#formats';
import { TARGET_INFO, TARGET_NAMES } from '#media';
import { bytes, hex } from '../../../formats/src/riff/testing/bytes.js';
import { exclusive, NOTE, quantity, smf } from '../../../formats/src/smf/testing/files.js';
import { convert } from '../convert.js';

const HANDSETS = TARGET_NAMES.filter(
  (name) => ['profile', 'melody'].includes(TARGET_INFO[name].kind) && !TARGET_INFO[name].rendered,
);
const through = async (file, target) => readSong((await convert(file, target)).bytes);

it.each([...HANDSETS, 'smaf'])('keeps every transposition in %s, and ends it with the music', async (target) => {
  const [coarse, master, keyShift] = [
    hex('00 b06500 00 b06402 00 b00645'),
    exclusive(0, hex('7f7f 0404 0042')),
    exclusive(0, hex('43104c 080008 41')),
  ];
  const file = smf(NOTE, coarse, NOTE, master, NOTE, keyShift, NOTE, bytes(quantity(192 * 600), hex('b00764')));
  const { bytes: written, losses } = await convert(file, target);
  const keys = notesOf(readSong(written)).map(({ key }) => key);
  expect(keys.map((key) => key - keys[0])).toEqual([0, 5, 7, 8]);
  expect(playingTimeMs(readSong(written))).toBeLessThan(2500);
  expect(losses).toContainEqual(expect.objectContaining({ code: 'silence-dropped', count: 600 }));
});

it.each(['gm-lite', 'smaf-ma3'])(
  'gives %s portamento as bends, and drum levels and vibrato depth in what it has',
  async (target) => {
    const glide = hex('00 b00540 00 b0543a 00 b06500 00 b06405 00 b00601 00 b00114');
    const song = await through(
      smf(glide, NOTE, hex('00 b9631a 00 b96224 00 b90600 00 992464 00 992664 60 892400 00 892600')),
      target,
    );
    const events = [...eventsOf(song.events)];
    const bends = events.filter(({ kind }) => kind === EventKind.PitchBend).map(({ data1 }) => data1);
    expect([bends.length > 3, Math.min(...bends) < 2000, bends.at(-1)]).toEqual([true, true, 8192]);
    expect(events.findLast(({ kind, data1 }) => kind === EventKind.Control && data1 === 1).data2).toBe(40);
    expect(notesOf(song).map(({ key }) => key)).toEqual([60, 38]);
  },
);

it.each([
  ['smf', 'a part', '43104c 080008 43'],
  ['xmf', 'a part', '43104c 080008 43'],
  ['xmf', 'the module', '7f7f 0404 0043'],
])('gives Android the keys of an %s that shifts %s with no reset before it', async (format, _, shift) => {
  const source = smf(exclusive(0, hex(shift)), NOTE);
  const file = format === 'smf' ? source : (await convert(source, 'xmf')).bytes;
  const written = Buffer.from((await convert(file, 'mxmf')).bytes);
  expect([written.includes(hex(shift)), written.includes(hex('903f'))]).toEqual([false, true]);
});

it("moves the module's key shift into a part's tuning where the keys must stay", () => {
  const own = hex('00 b06500 00 b06402 00 b00645 00 b06400');
  const song = withMasterShiftInParts(
    readSong(smf(own, exclusive(0, hex('7f7f 0404 0042')), NOTE, hex('00 b0060c'), NOTE)),
  );
  expect([song.events.kind.includes(EventKind.Message), notesOf(song).map(({ key }) => key)]).toEqual([
    false,
    [60, 60],
  ]);
  expect(notesOf(withTransposedKeys(song)).map(({ key }) => key)).toEqual([67, 67]);
});
