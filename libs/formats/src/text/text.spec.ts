import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { titles as ourTitles } from '../../../../test/support/titles.js';
import { parseFile } from '../parse.js';
import { canEncode, decodeText, detectEncoding, encodeText, fileTextDecoder, toAscii } from './index.js';

const hex = (text) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));
const ascii = (text) => Uint8Array.from(Buffer.from(text, 'latin1'));

describe('declared encodings', () => {
  it.each([
    ['Shift-JIS', hex('955c 8ea6 835c'), '表示ソ'],
    ['Big5', hex('b35c a55c'), '許功'],
    ['EUC-KR', hex('bbe7 b6fb'), '사랑'],
    ['KOI8-R', hex('edc9d2'), 'Мир'],
    ['ISO-2022-KR', ascii('\x1b$)Ca\x0e;g6{\x0f'), 'a사랑'],
    ['ISO-2022-JP', ascii('\x1b$B$"\x1b(Bz'), 'あz'],
    ['HZ-GB-2312', ascii('~~~{<:Ky2;S{~}.'), '~己所不欲.'],
    ['UTF-7', ascii('Hi Mom -+Jjo--.'), 'Hi Mom -☺-.'],
    ['UCS-2', hex('3042 0041'), 'あA'],
    ['UCS-4', hex('0001f3b5'), '🎵'],
    ['SCSU', hex('d66c20666c6965df74'), 'Öl fließt'],
    ['SCSU', hex('129cbec1bab2b0'), 'Москва'],
  ])('reads and writes %s', (encoding, bytes, text) => {
    expect(decodeText(bytes, encoding)).toBe(text);
    expect(encodeText(text, encoding)).toEqual(bytes);
  });

  it('reads the SCSU example that uses every feature', () => {
    const bytes = hex('41 df 12 81 03 5f 10 df 1b 03 df 1c 88 80 0b bf ff ff');
    expect(decodeText(bytes, 'scsu')).toBe('Aß\u0401\u015fß\u01df\uf000\u{10ffff}');
    expect(decodeText(hex('0f 53ef 611b e5 84'), 'scsu')).toBe('可愛い');
  });

  it.each(['utf-8', 'utf-16', 'utf-16le', 'utf-32', 'utf-7', 'scsu'])('keeps any text in %s', (encoding) => {
    const texts = fc.string({ unit: 'grapheme' });
    fc.assert(
      fc.property(texts, (text) => canEncode(`a${text}`, encoding)),
      { seed: 1, numRuns: 50 },
    );
  });

  it('keeps Vietnamese, and takes EUC-KR that is declared as ISO-2022-KR', () => {
    expect(canEncode('Tiếng Việt', 'TCVN-5773:1993')).toBe(true);
    expect(decodeText(hex('bbe7b6fb'), 'iso-2022-kr')).toBe('사랑');
  });

  it('lets a byte-order mark win', () => {
    expect(decodeText(hex('fffe 4230'), 'utf-16')).toBe('あ');
  });

  it.each(['klingon', 'base64', 'constructor'])('refuses the name %s', (name) => {
    expect(() => decodeText(hex('41'), name)).toThrow(expect.objectContaining({ code: 'unknown-encoding' }));
  });
});

describe('detection', () => {
  const titles = {
    shift_jis: ['さくら', '着信音', '表示', 'ﾄﾞﾗｴﾓﾝ', 'ﾋﾟｱﾉ', 'ﾒﾛﾃﾞｨ', '蛍の光', '運命', 'ＢＧＭ１'],
    'windows-1252': ['Für Elise', '© 2003 Nokia', 'Café', 'Don’t Stop', 'Canción', 'Größe', 'À la claire', 'Ça ira'],
    gbk: ['月亮代表我的心', '茉莉花', '铃声', '两只老虎', '钢琴', '北京欢迎你'],
    big5: ['月亮代表我的心', '茉莉花', '鈴聲', '望春風'],
    'euc-kr': ['사랑', '아리랑', '벨소리', '학교종', '고향의 봄'],
    'euc-jp': ['さくらさくら', '蛍の光'],
    'windows-1251': ['Калинка', 'Катюша', 'Подмосковные вечера'],
    'koi8-r': ['Калинка', 'Очи черные'],
    'windows-1253': [
      'Σε γνωρίζω από την κόψη του σπαθιού την τρομερή, σε γνωρίζω από την όψη που με βία μετράει τη γη',
    ],
    'utf-8': ['Für Elise', 'さくら', 'plain'],
    'iso-2022-jp': ['さくら'],
    'hz-gb-2312': ['茉莉花'],
  };
  it.each(Object.entries(titles))('reads short titles in %s', (encoding, texts) => {
    expect(texts.map((text) => decodeText(encodeText(text, encoding)))).toEqual(texts);
  });

  it('reads every long title, and nearly all of 15 characters', () => {
    const misread = (length) =>
      ourTitles.filter(
        (title) => title.length === length && decodeText(encodeText(title.text, title.encoding)) !== title.text,
      );
    expect(misread(40)).toEqual([]);
    expect(misread(15).length).toBeLessThanOrEqual(3);
  });

  it('keeps Western titles of any length Western', () => {
    const western = [
      ...ourTitles.filter(({ encoding }) => encoding === 'windows-1252').map(({ text }) => text),
      'ÉéNKite',
    ];
    expect(western.map((text) => decodeText(encodeText(text, 'windows-1252')))).toEqual(western);
  });

  it('names the runner-up where it is in doubt, until it is told', () => {
    const tune = (name, options) =>
      parseFile(encodeText(`${name}:d=4,o=5,b=120:c`, 'windows-1250'), options).diagnostics;
    expect(tune('Řeka')).toMatchObject([
      { code: 'text-encoding-doubtful', message: expect.stringMatching(/1252.*Øeka.*1250.*Řeka/) },
    ]);
    expect([tune('Řeka', { encoding: 'windows-1250' }), tune('Café')]).toEqual([[], []]);
  });

  it('judges the texts of a file together', () => {
    const texts = ['薔薇', 'ピアノ', 'ベース'].map((text) => encodeText(text, 'shift_jis'));
    expect(detectEncoding(texts)).toBe('shift_jis');
    expect(fileTextDecoder(texts).decode(texts[0])).toBe('薔薇');
  });

  it("tells Mac Roman's ellipsis from a capital that is a word", () => {
    const names = [1, 2, 3, 4, 5].map((number) => ascii(`Wait \xc9 and see ${number}`));
    expect(detectEncoding(names)).toBe('macintosh');
    expect(['Isso \xc9 Amor', 'Isso \xc9 amor'].map((text) => detectEncoding(ascii(text)))).toEqual([
      'windows-1252',
      'windows-1252',
    ]);
  });

  it('gives way to an override', () => {
    const bytes = encodeText('Café', 'latin1');
    expect(fileTextDecoder([bytes], 'windows-1251').decode(bytes)).toBe('Cafй');
  });
});

it('finds the nearest ASCII', () => {
  expect(toAscii('Für Elise – Größe ＡＢ桜')).toBe('Fur Elise - Grosse AB');
});
