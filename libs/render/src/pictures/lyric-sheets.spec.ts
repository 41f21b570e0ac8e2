import { describe, expect, it } from '@jest/globals';
import { createSong, millisecondTiming } from '#formats';
import { lyricSheet } from './lyric-sheets.js';

const songOf = (lyrics, fields = {}) => createSong({ timing: millisecondTiming(), lyrics, endTick: 70_000, ...fields });

const SONG = songOf(
  [
    { tick: 1000, text: '空', ruby: 'そら', starts: 'line' },
    { tick: 1500, text: 'は', duration: 500 },
    { tick: 61_230, text: 'a --> <b>&[00:01]\n\n', starts: 'line', duration: 770 },
  ],
  { metadata: { title: 'Sky [live]' } },
);

describe('lyric sheets', () => {
  it('writes WebVTT with ruby and syllable times, and keeps text from becoming markup', () => {
    expect(lyricSheet(SONG).split('\n')).toEqual([
      'WEBVTT',
      '',
      '00:00:01.000 --> 00:00:02.000',
      '<ruby>空<rt>そら</rt></ruby><00:00:01.500>は',
      '',
      '00:01:01.230 --> 00:01:02.000',
      'a --&gt; &lt;b&gt;&amp;[00:01]',
      '',
    ]);
  });

  it('writes LRC', () => {
    expect(lyricSheet(SONG, { format: 'lrc' }).split('\n')).toEqual([
      '[ti:Sky (live)]',
      '[00:01.00]<00:01.00>空(そら)<00:01.50>は',
      '[00:02.00]',
      '[01:01.23]a --› ‹b›&(00:01)',
      '[01:02.00]',
      '',
    ]);
  });

  it('counts from the start point and the start of an excerpt', () => {
    const { lines } = JSON.parse(lyricSheet({ ...SONG, startTick: 1000 }, { format: 'json', start: 60 }));
    expect(lines).toMatchObject([{ startMs: 230, endMs: 1000 }]);
  });

  it('finds lines where the file marks none: at rests, and at a space when one grows long', () => {
    const words = Array.from({ length: 8 }, (_, index) => ({
      tick: 100 * index,
      text: index % 2 ? 'lelelelel ' : 'lalalalal',
    }));
    const { lines } = JSON.parse(lyricSheet(songOf([...words, { tick: 9000, text: 'end' }]), { format: 'json' }));
    expect(lines.map(({ syllables }) => syllables.length)).toEqual([6, 2, 1]);
  });

  it('refuses a song without lyrics', () => {
    expect(() => lyricSheet(songOf([]))).toThrow(expect.objectContaining({ code: 'no-lyrics' }));
  });
});
