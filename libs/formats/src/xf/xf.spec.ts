import { describe, expect, it } from '@jest/globals';
import { inspect } from '../inspect.js';
import { readSong } from '../parse.js';
import { bytes, hex, survivesDamage } from '../riff/testing/bytes.js';
import { END_OF_TRACK, meta, NOTE, smf, smfChunk } from '../smf/testing/files.js';
import { encodeText } from '../text/index.js';
import { decodeXfCue, encodeXfCue } from './cues.js';
import { decodeXfMessage, encodeXfMessage } from './style.js';

const VERSION = meta(0, 0x7f, hex('437b00'), 'XF02', hex('001b'));
const japanese = (text) => encodeText(text, 'shift_jis');
const composedBy = (name) => meta(0, 1, `XFhd:1994/09/28:JP:Pops:8Beat:65:f1:${name}:Lyricist::Singer::`);
const outside = (id, ...events) => smfChunk(id, ...events, END_OF_TRACK);

describe('XF style messages', () => {
  it.each([
    ['00 58463032 001b', { type: 'xfVersion', version: 'XF02', contents: { information: true, karaoke: true } }],
    ['01 44 0a 7f 7f', { type: 'xfChord', root: { letter: 'F', accidental: 1 }, chord: 'min7' }],
    ['01 31 00 27 1e', { root: { letter: 'C', accidental: 0 }, bass: { letter: 'B', accidental: -1 } }],
    ['02 14', { type: 'xfRehearsalMark', name: "B'" }],
    ['03 42 08', { type: 'xfPhraseMark', scope: { hand: 'left', channel: 2 }, level: 8 }],
    ['05 01 3c 0b', { type: 'xfFingering', key: 60, fingering: { finger: 3, hand: 'left', style: 'keyboard' } }],
    ['0c 01 00', { type: 'xfGuideTrack', rightHand: 0 }],
    [
      '10 20 00 02 403b37322d28',
      { type: 'xfGuitar', instrument: 'guitar', capo: 2, strings: [64, 59, 55, 50, 45, 40] },
    ],
  ])('decodes and encodes %s', (digits, expected) => {
    const message = decodeXfMessage(hex(`437b ${digits}`));
    expect(message).toMatchObject(expected);
    expect(encodeXfMessage(message)).toEqual(hex(`437b ${digits}`));
  });

  it('become chords and marks of the song', () => {
    const song = readSong(smf(VERSION, meta(0, 0x7f, hex('437b01 36087f7f')), NOTE, meta(0, 0x7f, hex('437b0201'))));
    expect(song.chords).toEqual([{ tick: 0, root: { letter: 'A', accidental: 0 }, type: 'min' }]);
    expect(song.marks).toEqual([{ tick: 96, kind: 'rehearsal', name: 'Ending' }]);
  });
});

describe('XF information headers', () => {
  it("rank the song's own language over ASCII, without its readings", () => {
    const local = meta(0, 1, japanese('XFln:JP:表の歌(おもてのうた):滝 廉太郎(たき れんたろう)::::'));
    expect(inspect(smf(VERSION, composedBy('Taki'), local, NOTE))).toMatchObject({
      variant: 'xf',
      metadata: { title: '表の歌', composer: '滝 廉太郎', artist: 'Singer', genre: 'Pops', date: '1994-09-28' },
    });
  });

  it('rank a side file over the XFIH chunk, and that over the track', () => {
    const inTrack = smf(VERSION, composedBy('Track'), NOTE);
    const withChunk = bytes(inTrack, outside('XFIH', composedBy('Chunk')));
    const sideFiles = [{ name: 'song.xih', bytes: outside('XFIH', composedBy('Side')) }];
    const songs = [readSong(inTrack), readSong(withChunk), readSong(withChunk, { sideFiles })];
    expect(songs.map(({ metadata }) => metadata.composer)).toEqual(['Track', 'Chunk', 'Side']);
  });
});

describe('XF karaoke', () => {
  const words = ['<表[おもて]', 'ソ', '^ラ', '/', '\\/'].map((text) =>
    meta(
      10,
      5,
      japanese(text.replace('\\', '\0')).map((byte) => byte || 0x5c),
    ),
  );
  const file = bytes(smf(VERSION, NOTE), outside('XFKM', meta(0, 7, '$Lyrc:1:240:JP'), ...words));

  it('reads control signs and ruby, and takes no second byte for an escape', () => {
    const song = readSong(file);
    expect(song.lyrics).toEqual([
      { tick: 10, text: '表', ruby: 'おもて', starts: 'page' },
      { tick: 20, text: 'ソ' },
      { tick: 30, text: ' ラ', duration: 10 },
      { tick: 50, text: '/', starts: 'line' },
    ]);
    expect(song.parts[0].melody).toBe(true);
    survivesDamage(file);
  });

  it('reads the character set and the song information in lyric tags', () => {
    const tags = [meta(0, 5, '{@JP}'), meta(0, 5, japanese('{#Title=春}{#Artist=花}{#}')), meta(5, 5, japanese('は'))];
    expect(readSong(smf(...tags, NOTE))).toMatchObject({
      metadata: { title: '春', artist: '花' },
      lyrics: [{ tick: 5, text: 'は' }],
    });
  });

  it.each([
    ['$Lyrc:4,12:240:JP', { type: 'xfLyricsHeader', melodyChannels: [3, 11], displayOffset: 240, language: 'JP' }],
    ['&f', { type: 'xfVocalPart', part: 'female' }],
  ])('decodes and encodes the cue %s', (text, cue) => {
    expect([decodeXfCue(text), encodeXfCue(cue)]).toEqual([cue, text]);
  });
});
