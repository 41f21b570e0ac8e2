import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { control, note, songOf } from '../../../../test/support/songs.js';
import { inspect } from '../inspect.js';
import { parseFile, readSong } from '../parse.js';
import { bytes, chunk, hex, list, refusal, riff, survivesDamage } from '../riff/testing/bytes.js';
import { EventKind, eventsOf, gmInstrument, notesOf } from '../song/index.js';
import { songToSmf } from './from-song/song-to-smf.js';
import { decodeMeta, encodeMeta } from './meta.js';
import { END_OF_TRACK, exclusive, header, meta, NOTE, smf, smfChunk, track } from './testing/files.js';
import { writeSmf } from './write.js';

/** The two examples that end the specification: the same four notes in formats 0 and 1. */
const EXAMPLE_0 = hex(`4d546864 00000006 0000 0001 0060 4d54726b 0000003b 00ff580404021808 00ff510307a120 00c005 00c12e
  00c246 00923060 003c60 60914340 60904c20 8140823040 003c40 00814340 00804c40 00ff2f00`);
const EXAMPLE_1 = hex(`4d546864 00000006 0001 0004 0060 4d54726b 00000014 00ff580404021808 00ff510307a120 8300ff2f00
  4d54726b 00000010 00c005 8140904c20 81404c00 00ff2f00 4d54726b 0000000f 00c12e 60914340 82204300 00ff2f00
  4d54726b 00000015 00c246 00923060 003c60 83003000 003c00 00ff2f00`);

const codesOf = (file) => parseFile(file).diagnostics.map(({ code }) => code);
const timesOf = (file) =>
  notesOf(readSong(file)).map(({ key, startMs, endMs }) => [key, startMs, endMs].map(Math.round));
const rewritten = (file) => writeSmf(parseFile(file).document);

describe("the specification's examples", () => {
  it.each([
    ['format 0', EXAMPLE_0],
    ['format 1', EXAMPLE_1],
  ])('play the same notes in %s, and are written back', (_, file) => {
    const song = readSong(file);
    const played = notesOf(song).map(({ key, velocity, startMs, endMs, instrument }) => [
      key,
      velocity,
      startMs,
      endMs,
      song.instruments[instrument].program,
    ]);
    expect(played).toEqual([
      [48, 96, 0, 2000, 70],
      [60, 96, 0, 2000, 70],
      [67, 64, 500, 2000, 46],
      [76, 32, 1000, 2000, 5],
    ]);
    expect([codesOf(file), rewritten(file)]).toEqual([[], file]);
  });

  // prettier-ignore
  it.each([
    ['00', 0], ['7f', 0x7f], ['8100', 0x80], ['c000', 0x2000], ['ff7f', 0x3fff], ['818000', 0x4000],
    ['ffff7f', 0x1fffff], ['81808000', 0x200000], ['ffffff7f', 0xfffffff], ['808001', 1],
  ])('read the quantity %s as %i, and keep its spelling', (digits, ticks) => {
    const file = smf(hex(`${digits} 90 3c 64 01 3c 00`));
    expect([notesOf(readSong(file))[0].tick, rewritten(file)]).toEqual([ticks, file]);
  });
});

describe('time', () => {
  it('counts ticks beyond 32 bits, and leaves no trace in the next file', () => {
    const file = smf(...Array(17).fill(hex('ffffff7f b0 07 64')), NOTE);
    const { document, song } = parseFile(file);
    expect(timesOf(smf(NOTE))).toEqual([[60, 0, 500]]);
    expect([notesOf(song)[0].tick, writeSmf(document)]).toEqual([17 * 0xfffffff, file]);
  });

  it('reads a file that is too large for the shared table', () => {
    const file = smf(Buffer.alloc(40_000 * NOTE.length, NOTE), meta(0, 6, 'End'));
    expect([inspect(file).noteCount, readSong(file).marks]).toMatchObject([40_000, [{ name: 'End', tick: 3_840_000 }]]);
  });

  it('follows a tempo change in any track', () => {
    const file = bytes(header({ format: 1, tracks: 2 }), track(NOTE, NOTE), track(meta(96, 0x51, hex('03d090'))));
    expect(timesOf(file)).toEqual([[60, 0, 500], [60, 500, 750]]); // prettier-ignore
  });

  it('plays the tracks of format 2 in turn, each from the default tempo', () => {
    const file = bytes(header({ format: 2, tracks: 2 }), track(meta(0, 0x51, hex('0f4240')), NOTE), track(NOTE));
    expect(timesOf(file)).toEqual([[60, 0, 1000], [60, 1000, 1500]]); // prettier-ignore
  });

  it.each([
    ['25 frames of 40 ticks', 0xe728, 96],
    ['drop-frame', 0xe301, 3203],
  ])('counts %s in clock time, whatever the tempo', (_, division, ms) => {
    expect(timesOf(bytes(header({ division }), track(meta(0, 0x51, hex('03d090')), NOTE)))).toEqual([[60, 0, ms]]);
  });
});

describe('meta events', () => {
  it.each([
    [0x00, '0102', { type: 'sequenceNumber', number: 258 }],
    [0x20, '0f', { type: 'channelPrefix', channel: 15 }],
    [0x21, '01', { type: 'port', port: 1 }],
    [0x51, '07a120', { type: 'tempo', microsPerQuarter: 500_000 }],
    [0x54, '6102030405', { type: 'smpteOffset', framesPerSecond: 30, hours: 1, seconds: 3, hundredths: 5 }],
    [0x58, '06032408', { type: 'timeSignature', numerator: 6, denominator: 8, clocksPerClick: 36 }],
    [0x59, 'fd01', { type: 'keySignature', sharps: -3, minor: true }],
    [0x60, '03', { type: 'patchTypePrefix', patchType: 'dls' }],
    [0x09, '41', { type: 'deviceName' }],
    [0x51, '000000', { type: 'otherMeta', malformed: true }],
  ])('of type %i with %s are decoded and encoded', (metaType, digits, expected) => {
    const decoded = decodeMeta(metaType, hex(digits));
    expect(decoded).toMatchObject(expected);
    expect(encodeMeta(decoded)).toEqual({ metaType, data: hex(digits) });
  });

  it('give each port channels of its own', () => {
    const file = bytes(header({ format: 1, tracks: 2 }), track(NOTE), track(meta(0, 0x21, 1), NOTE));
    expect(readSong(file).parts.map(({ channel }) => channel)).toEqual([0, 16]);
  });
});

describe('exclusives', () => {
  it('are joined from packets, and taken from escapes', () => {
    const file = smf(hex('00 f0 03 7f7f04  10 f7 04 01 0040 f7  00 f7 06 f07e7f0901f7'), NOTE);
    expect(readSong(file).messages).toEqual([
      { type: 'masterVolume', value: 8192 },
      { type: 'reset', standard: 'gm' },
    ]);
    expect(rewritten(file)).toEqual(file);
  });

  it.each([
    ['channel 10', [], 9, 'drums'],
    ['GM2', [exclusive(0, hex('7e7f0903')), hex('00b10078 00c100')], 1, 'drums'],
    ['GM2, undone', [exclusive(0, hex('7e7f0903')), hex('00b90079 00c900')], 9, 'melodic'],
    ['GS', [exclusive(0, hex('41104212 401215 02 17'))], 1, 'drums'],
    ['XG', [exclusive(0, hex('43104c 00007e 00')), hex('00b1007f 00c100')], 1, 'drums'],
    ['SP-MIDI', [hex('00b10079 00b12006 00c17c')], 1, 'vibrator'],
    ['a telephone', [hex('00c17c')], 1, 'melodic'],
  ])('and banks give a channel its role: %s', (_, setup, channel, role) => {
    const file = smf(...setup, [0, 0x90 + channel, 38, 100, 10, 38, 0]);
    expect(notesOf(readSong(file)).map((played) => played.role)).toEqual([role]);
  });
});

describe('irregular files', () => {
  const overstated = smf(NOTE).with(21, 99);

  it.each([
    ['smf-junk', bytes('junk', smf(NOTE))],
    ['smf-junk', bytes(header(), [0, 0, 0], track(NOTE))],
    ['smf-alien-chunk', bytes(header(), smfChunk('XYZW', 'data'), track(NOTE))],
    ['smf-track-count', bytes(header({ format: 1 }), track(), track(NOTE))],
    ['smf-tracks-missing', bytes(header({ format: 1, tracks: 2 }), track(NOTE))],
    ['smf-track-length', overstated],
    ['smf-no-end-of-track', bytes(header(), smfChunk('MTrk', NOTE))],
    ['smf-after-end-of-track', bytes(header(), smfChunk('MTrk', NOTE, END_OF_TRACK, [0, 0]))],
    ['smf-running-status', smf(hex('00 90 3c 64'), meta(0, 1, 'x'), hex('60 3c 00'))],
    ['smf-bad-meta', smf(meta(0, 0x51, 1), NOTE)],
    ['smf-note-not-ended', smf(hex('00 90 3c 64 60 b0 07 64'))],
  ])('play, and report %s', (code, file) => {
    expect(timesOf(file)).toEqual([[60, 0, 500]]);
    expect(codesOf(file)).toContain(code);
    if (!parseFile(file).repaired) expect(rewritten(file)).toEqual(file);
  });

  it("say so where a note of Yamaha's drum bank starts a wave and not a drum", () => {
    const striking = (key) => smf(hex('00 b0 00 7d 00 c0 00'), [0, 0x90, key, 100, 96, 0x80, key, 0]);
    expect([0, 36, 92].map((key) => codesOf(striking(key)).includes('smf-missing-stream'))).toEqual([
      true,
      false,
      true,
    ]);
  });

  it('keep the notes before a cut, and say where it is', () => {
    const { song, diagnostics } = parseFile(smf(NOTE, NOTE).subarray(0, 33));
    expect(notesOf(song)).toHaveLength(1);
    expect(diagnostics.find(({ code }) => code === 'smf-truncated').offset).toBeGreaterThanOrEqual(30);
  });

  it('are refused when cut before the first note, or past the event limit', () => {
    expect(refusal(smf(NOTE).subarray(0, 23)).code).toBe('truncated');
    expect(refusal(smf(NOTE, NOTE, NOTE), { limits: { maxEvents: 4 } }).code).toMatch(/^limit/);
  });

  it('are read or refused after any damage', () => {
    for (const file of [EXAMPLE_0, EXAMPLE_1]) survivesDamage(file);
    expect(inspect(EXAMPLE_1).noteCount).toBe(4);
  });
});

describe('text', () => {
  it('is Shift-JIS where that fits, with a second byte of 5C intact', () => {
    const title = hex('955c 8ea6 82cc 835c 8393 834f');
    expect(inspect(smf(meta(0, 3, title), NOTE)).metadata.title).toBe('表示のソング');
  });

  it('takes the encoding that the caller names', () => {
    expect(inspect(smf(meta(0, 3, hex('edc9d2')), NOTE), { encoding: 'koi8-r' }).metadata.title).toBe('Мир');
  });

  it('gives the title, artist and words of a .kar file', () => {
    const heading = ['@KMIDI KARAOKE FILE', '@LENGL', '@TSong', '@TSinger'].map((text) => meta(0, 1, text));
    const words = ['\\Hel', 'lo', '/world'].map((text) => meta(10, 1, text));
    const file = smf(...heading, ...words, NOTE);
    expect(inspect(file)).toMatchObject({ variant: 'kar', metadata: { title: 'Song', artist: 'Singer' } });
    expect(readSong(file).lyrics).toEqual([
      { tick: 10, text: 'Hel', starts: 'page' },
      { tick: 20, text: 'lo' },
      { tick: 30, text: 'world', starts: 'line' },
    ]);
  });
});

describe('RMID', () => {
  const file = riff('RMID', chunk('data', EXAMPLE_0), list('INFO', chunk('INAM', 'Title\0'), chunk('IART', 'Band\0')));

  it('plays its SMF under the INFO texts, and is written back', () => {
    expect(inspect(file)).toMatchObject({ format: 'rmid', noteCount: 4, metadata: { title: 'Title', artist: 'Band' } });
    survivesDamage(file);
  });
});

describe('writing a song', () => {
  const instruments = [gmInstrument(0), gmInstrument(33), gmInstrument(0, 'drums')];
  // A tick has a key of its own, since MIDI cannot say which of two equal keys a note-off ends.
  const anyEvents = fc.uniqueArray(
    fc.record({ key: fc.nat(127), tick: fc.nat(50_000), length: fc.integer({ min: 1, max: 9000 }), part: fc.nat(2) }),
    { selector: ({ key }) => key, minLength: 1, maxLength: 30 },
  );

  it.each([0, 1])('in format %i keeps every note and controller', (format) => {
    const played = (song) =>
      [...eventsOf(song.events)]
        .filter(({ kind, data1 }) => kind === EventKind.Note || (kind === EventKind.Control && data1 === 11))
        .map(({ part, ...rest }) => JSON.stringify([song.parts[part].channel, rest]))
        .sort();
    const property = fc.property(anyEvents, (specs) => {
      const events = specs.flatMap(({ key, tick, length, part }) => [
        control(tick, 11, key, part),
        note(tick, key, length, { part, velocity: 1 + (key % 127) }),
      ]);
      const song = songOf(events, { instruments });
      const back = parseFile(writeSmf(songToSmf(song, { format })));
      expect([back.diagnostics, played(back.song)]).toEqual([[], played(song)]);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
