import { describe, expect, it } from '@jest/globals';
import { Clock, encodeExclusive, EventKind, eventsOf, lyricLines, notesOf, parseFile, readSong } from '../index.js';
import { songToSmf, writeSmf } from '../index.js';
import { bytes, hex } from '../riff/testing/bytes.js';
import { END_OF_TRACK, exclusive, header, meta, NOTE, quantity, smf, smfChunk, track } from './testing/files.js';

const utf8 = (text) => new TextEncoder().encode(text);
const sung = (texts, type = 5, first = 0) => bytes(...texts.map((text, at) => meta(at ? 96 : first, type, utf8(text))));
const tracks = (...all) => bytes(header({ format: 1, tracks: all.length }), ...all.map((events) => track(events)));
const linesOf = (song) =>
  lyricLines(song).map(({ syllables }) =>
    syllables
      .map(({ text }) => text)
      .join('')
      .trim(),
  );
const codesOf = (file) => parseFile(file).diagnostics.map(({ severity, code }) => `${severity} ${code}`);
const keysOf = (file) => notesOf(readSong(file)).map(({ key }) => key);

describe('lyrics', () => {
  it.each([
    [['Pa-', 'per', 'kites', 'fly'], ['Paper kites fly']],
    [['Pa', '-per', 'ki-', '-', 'tes'], ['Paper kites']],
    [['Green kites', 'fly home'], ['Green kites fly home']],
    [['Pa', 'per ', 'kites'], ['Paper kites']],
    [['さ', 'く', 'ら'], ['さくら']],
    [
      ['<Green^', 'kites/', 'fly^', 'home'],
      ['Green kites', 'fly home'],
    ],
    [['<solo> ', 'and/or ', '100% ', '(oh) ^_^'], ['<solo> and/or 100% (oh) ^_^']],
    [['桜(さくら)', 'の'], ['桜の']],
  ])('reads %j', (texts, lines) => {
    const song = readSong(smf(sung(texts)));
    expect(linesOf(song)).toEqual(lines);
    expect(linesOf(readSong(writeSmf(songToSmf(song))))).toEqual(lines);
  });

  it('are written so that no habit is read into them', () => {
    for (const texts of [
      ['Pa', 'per-'],
      ['%C ', '<a'],
      ['a^b ', '[Am]'],
    ]) {
      const lyrics = texts.map((text, tick) => ({ tick, text }));
      expect(readSong(writeSmf(songToSmf({ ...readSong(smf(NOTE)), lyrics }))).lyrics).toEqual(lyrics);
    }
  });

  it.each([
    ['after a percent sign', smf(sung(['%C', 'Green ', '%F#m7/A', 'kites', '%Bbsus4', '%N.C.']))],
    ['in brackets', smf(sung(['[C]Green ', '[F#m7/A]kites', '[Bbsus4]']))],
    ['in a track of their own', tracks(sung(['C', 'F#m7/A', 'Bbsus4', '\r']), sung(['Green ', 'kites']))],
  ])('have chords %s', (_, file) => {
    const song = readSong(file);
    expect(linesOf(song)).toEqual(['Green kites']);
    expect(song.chords.map(({ root, type }) => [root.letter, root.accidental, type])).toEqual([
      ['C', 0, 'Maj'],
      ['F', 1, 'min7'],
      ['B', -1, 'sus4'],
    ]);
  });

  it('come from one of two voices, and from both in a duet', () => {
    const [lead, answer] = [
      ['Green ', 'kites ', 'fly '],
      ['home ', 'now'],
    ];
    expect(linesOf(readSong(tracks(sung(answer, 5, 10), sung(lead))))).toEqual(['Green kites fly']);
    expect(linesOf(readSong(tracks(sung(lead), sung(answer, 5, 288))))).toEqual(['Green kites fly home now']);
  });

  it('may be in the lyric events of a .kar file', () => {
    const song = readSong(
      tracks(
        sung(['@KMIDI KARAOKE FILE', 'pedal up'], 1),
        bytes(sung(['@TKites']), sung(['\\Green', ' kites', '/fly'])),
      ),
    );
    expect([song.metadata.title, linesOf(song)]).toEqual(['Kites', ['Green kites', 'fly']]);
  });
});

describe('lengths', () => {
  const endAfter = (ticks, ...events) => bytes(header(), smfChunk('MTrk', ...events, quantity(ticks), hex('ff2f00')));

  it('take in the notes after an early End of Track, and no junk there', () => {
    const early = smf(END_OF_TRACK, NOTE, END_OF_TRACK, NOTE);
    expect([keysOf(early), new Set(codesOf(early))]).toEqual([[60, 60], new Set(['warning smf-early-end-of-track'])]);
    const padded = bytes(header(), smfChunk('MTrk', NOTE, END_OF_TRACK, hex('00 90 3c 64 00 f3 ff')));
    expect([keysOf(padded), codesOf(padded)]).toEqual([[60], ['warning smf-after-end-of-track']]);
  });

  it('keep a silent tail, and say so', () => {
    expect(codesOf(endAfter(192 * 9, NOTE))).toEqual([]);
    const { song } = parseFile(endAfter(192 * 7200, NOTE));
    expect([new Clock(song.timing).msAt(song.endTick), codesOf(endAfter(192 * 7200, NOTE))]).toEqual([
      7_200_500,
      ['warning silent-tail'],
    ]);
  });

  it('do not hold an unended note through such a tail', () => {
    expect(notesOf(readSong(endAfter(192 * 7200, hex('00 90 3c 64'))))[0].endMs).toBe(4000);
  });

  it('are an error where a damaged time or tempo makes hours of them', () => {
    expect(codesOf(smf(NOTE, quantity(192 * 7200), hex('b0 07 64'), NOTE))).toEqual(['error absurd-length']);
    expect(codesOf(smf(meta(0, 0x51, hex('ffffff')), ...Array(300).fill(NOTE)))).toEqual(['error absurd-length']);
    expect(codesOf(smf(...Array(8000).fill(NOTE)))).toEqual([]);
  });
});

describe('GS and XG', () => {
  const send =
    (type) =>
    (address, ...data) =>
      exclusive(0, encodeExclusive({ type, device: type[0] === 'g' ? 16 : 0, address, data }));
  const [gs, xg] = [send('gsParameter'), send('xgParameter')];
  const XG_ON = xg(0x7e, 0);
  const controlsOf = (file) =>
    [...eventsOf(readSong(file).events)]
      .filter(({ kind }) => kind === EventKind.Control)
      .map(({ data1, data2 }) => [data1, data2]);

  it('shift the keys of a part, until a reset and never those of drums', () => {
    expect(keysOf(smf(gs(0x401116, 52), NOTE, gs(0x40007f, 0), NOTE))).toEqual([48, 60]);
    expect(keysOf(smf(xg(0x080008, 66), xg(0x080908, 66), NOTE, hex('00 99 24 64')))).toEqual([62, 36]);
    expect(notesOf(readSong(smf(hex('00 90 3c 64'), gs(0x401116, 52), hex('60 80 3c 00'), NOTE)))[0].duration).toBe(96);
  });

  it('set level, pan and program, several in one message, and keep what has no meaning here', () => {
    const file = smf(gs(0x401119, 90, 1, 2, 10), gs(0x401100, 8, 40), NOTE);
    const { instruments, messages } = readSong(file);
    expect([controlsOf(file), instruments]).toMatchObject([
      [
        [7, 90],
        [10, 10],
      ],
      [{ program: 40, bank: { msb: 8 } }],
    ]);
    expect(messages).toEqual([
      {
        type: 'exclusive',
        bytes: encodeExclusive({ type: 'gsParameter', device: 16, address: 0x40111a, data: [1, 2] }),
      },
    ]);
    expect(controlsOf(smf(xg(0x08000b, 0), xg(0x08000e, 0), NOTE))).toEqual([
      [7, 0],
      [10, 64],
    ]);
  });

  it('tune the module and single steps of a scale', () => {
    expect(readSong(smf(gs(0x400000, 0, 4, 6, 4), xg(0x08004a, 127), NOTE)).messages).toMatchObject([
      { type: 'masterTuning', range: 'fine', cents: 10 },
      { type: 'scaleTuning', parts: [0], cents: [0, 0, 0, 0, 0, 0, 0, 0, 0, 63, 0, 0] },
    ]);
  });

  it('leave the selected parameter as it was', () => {
    expect(controlsOf(smf(hex('00 b0 65 00 00 b0 64 01'), xg(0x080023, 76), NOTE)).slice(-2)).toEqual([
      [101, 0],
      [100, 1],
    ]);
  });

  it("have General MIDI's effects stand in for XG's, and write those back for XG alone", () => {
    const song = readSong(smf(XG_ON, hex('00 b0 00 40 00 c0 30'), NOTE));
    expect(song.instruments).toMatchObject([{ program: 123, effect: 48 }]);
    expect(readSong(writeSmf(songToSmf(song))).instruments).toEqual(song.instruments);
    const general = readSong(writeSmf(songToSmf({ ...song, messages: [{ type: 'reset', standard: 'gm' }] })));
    expect(general.instruments).toEqual([{ role: 'melodic', program: 123, zones: [] }]);
  });
});
