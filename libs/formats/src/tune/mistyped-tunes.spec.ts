import { describe, expect, it } from '@jest/globals';
import { detectFormat, notesOf, parseFile, playingTimeMs } from '../index.js';

const utf8 = (text) => new TextEncoder().encode(text);
function read(text) {
  const { song, diagnostics, format, document } = parseFile(utf8(text));
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(format.write(document)).toEqual(utf8(text));
  return [song.metadata.title, notesOf(song).map(({ key }) => key), playingTimeMs(song)];
}

describe('RTTTL as typed', () => {
  it.each([
    'Kite:d=4,o=5,b=120bpm:c,8e,8g,2c6',
    'Kite:d=4,o=5,b=120 BPM:c,8e,8g,2c6',
    'Kite:duration=4,octave=5,bpm=120:c,8e,8g,2c6',
    'Kite:d=4,o=5,b=120:c,8e,8g,2c6,16',
    'Kite:d=4,o=5,b=120:c,8e8g,2c6',
    'Kite:d=4,o=5,b=120:4c58e58g52c6',
    'Kite:d=4,o=5,b=120,c,8e,8g,2c6',
    'Kite;d=4,o=5,b=120;c,8e,8g,2c6',
    'Kite d=4,o=5,b=120:c,8e,8g,2c6',
    'Kite\nd=4,o=5,b=120\nc,8e,8g,2c6',
  ])('reads %j', (text) => expect(read(text)).toEqual(['Kite', [72, 76, 79, 84], 2000]));

  it('takes a digit for an octave where the last note has one', () => {
    expect(read('A:d=4,o=5,b=120:c4e4g4')[1]).toEqual([60, 64, 67]);
  });
});

describe('iMelody as typed', () => {
  it.each([
    'NAME:Kite\r\nMELODY:c2e2g2*5c1',
    'BEGIN:IMELODY VERSION:1.2 NAME:Kite BEAT:120bpm MELODY:c2e2g2*5c1 END:IMELODY',
    'BEGIN:IMELODYVERSION:1.2NAME:KiteMELODY:c2e2g2*5c1END:IMELODY',
  ])('reads %j', (text) => expect(read(text)).toEqual(['Kite', [72, 76, 79, 84], 2500]));

  it('keeps a name that looks like a field', () => {
    expect(read('BEGIN:IMELODY\nNAME:Big beat: a melody: two\nMELODY:c2\nEND:IMELODY')[0]).toBe(
      'Big beat: a melody: two',
    );
  });
});

it.each(['let d=4, b=120; return d + b;', 'Name: Kite\nMelody: a good one', 'size: d=4, o=5 and the cafe'])(
  'takes %j for no tune',
  (text) => {
    expect(detectFormat(utf8(text))).toBeUndefined();
  },
);
