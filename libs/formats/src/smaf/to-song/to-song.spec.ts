import { describe, expect, it } from '@jest/globals';
import { EventKind, inspect, notesOf, playingTimeMs } from '#formats';
import { packSevenBit } from '../coding/bits.js';
import {
  chunk,
  codesIn,
  contentsInfo,
  exclusive,
  handyTrack,
  hex,
  join,
  latin,
  MA2_VOICE,
  ma2File,
  ma3File,
  mobileTrack,
  rowsOf,
  smafFile,
  songIn,
  u32,
} from '../testing/files.js';

const instrumentsPlayed = (song) => notesOf(song).map((note) => song.instruments[note.instrument]);
const points = (start, stop) => join(latin('st:'), u32(start), latin(',sp:'), u32(stop), latin(','));
const END = '7DFF00 00000000';

describe('Handy Phone Standard', () => {
  it('works out keys from octave, note and shift, and counts two-byte times from 128', () => {
    const song = songIn(ma2File(`00297D 8000 0C8100 00 003282 FF7F 2901 00 003207 01 2901 ${END}`));
    expect(rowsOf(song)).toEqual([
      [0, 69, 127, 500],
      [512, 48, 127, 1024],
      [66556, 45, 127, 4],
      [66560, 45, 127, 4],
    ]);
  });

  it('expands the short controls', () => {
    const song = songIn(ma2File(`00 0002 00 002C 00 001E 00 003A10 00297D ${END}`));
    expect(rowsOf(song, EventKind.Control).map((row) => row.slice(1, 3))).toEqual([
      [11, 31],
      [1, 96],
      [10, 16],
    ]);
    expect(rowsOf(song, EventKind.PitchBend)[0][1]).toBe(0x70 << 7);
  });

  it('lets a note take over the one before it, and drops one with no gate', () => {
    const song = songIn(ma2File(`00297D 0A2B05 0A2900 ${END}`));
    expect(rowsOf(song)).toEqual([
      [0, 69, 127, 41],
      [40, 71, 127, 20],
    ]);
    expect(song.parts[0].legato).toBe(true);
  });

  it('translates an MA-2 voice, and takes a drum from its program', () => {
    const drum = 'FFF012 4303 01 80 26 58 01 1A61704CA0 1071600888 F7';
    const [melodic, drums] = instrumentsPlayed(
      songIn(ma2File(`00290A 00003180 00003026 0A290A ${END}`, MA2_VOICE + drum)),
    );
    expect(melodic.zones[0].voice).toMatchObject({
      algorithm: 0,
      lfo: 1,
      bo: 1,
      operators: [
        { fb: 3, sr: 0, rr: 6, tl: 19 },
        { fb: 0, eam: true },
      ],
    });
    expect(drums).toMatchObject({ role: 'drums', drumKey: 38 });
    expect(drums.zones[0].voice.operators).toMatchObject([
      { evb: true, sr: 6, rr: 4 },
      { sr: 7, rr: 7 },
    ]);
  });

  it('falls back to the first built-in voice, unless the file has no voices at all', () => {
    expect(instrumentsPlayed(songIn(ma2File(`00003028 00297D ${END}`)))).toEqual([
      { role: 'melodic', program: 0, zones: [] },
    ]);
    expect(instrumentsPlayed(songIn(ma2File(`00003028 00297D ${END}`, '')))[0].program).toBe(40);
  });

  it('translates an MA-1 voice, and waits for its last gate', () => {
    const voice = 'FFF013 4302 000000F1 217B8CA0 31578C00 00112244 F7';
    const song = songIn(
      smafFile(contentsInfo(0), handyTrack(0, chunk('Mtsu', voice), chunk('Mtsq', '00297D 00000000'))),
    );
    expect([song.device, playingTimeMs(song)]).toEqual(['ma1', 500]);
    expect(song.instruments[0].zones[0].voice.operators).toMatchObject([
      { mult: 1, ar: 10, dr: 13, sr: 4, rr: 8, sl: 3, tl: 10 },
      { evb: true },
    ]);
  });

  it('plays direct pitch on a channel of any track, taking a pair as one', () => {
    const pitch = (delta, register, value) => `${delta} FFF006 430390 ${register} ${value} F7`;
    const sequence = [
      pitch('00', 'B5', '44'),
      pitch('00', 'C5', '32'),
      pitch('19', 'C5', '36'),
      pitch('19', 'C5', '16'),
      END,
    ];
    const song = songIn(ma2File(sequence.join('')));
    expect(song.parts.map(({ channel }) => channel)).toEqual([5]);
    expect(rowsOf(song)).toEqual([[0, 69, 127, 200]]);
    // 580 * 2^4 * 49700 / 2^20 is 439.85 Hz.
    expect(rowsOf(song, EventKind.NotePitch).map((row) => row.slice(0, 2))).toEqual([
      [0, 68994],
      [100, 80994],
    ]);
  });

  it('plays a phrase with its own voices, volume and bend range', () => {
    const fm = 'FFF014 430401 7900 08F0F04C000000 08F0F000000000 F7';
    const voices = chunk('VOIC', chunk('DEVO', '0A'), chunk('EXVO', fm));
    const sequence = chunk('SEQU', '00003B50 00FFF006430402000CF7 002905 05003001 002905 05FF00');
    const song = songIn(smafFile(contentsInfo(0xf0), chunk('MMMG', '0114', voices, sequence)));
    expect(rowsOf(song).map(([ms]) => ms)).toEqual([0, 100]);
    expect(rowsOf(song, EventKind.Control).map((row) => row.slice(1, 3))).toEqual([
      [7, 80],
      [101, 0],
      [100, 0],
      [6, 12],
    ]);
    expect(instrumentsPlayed(song)).toMatchObject([
      { program: 10 },
      { zones: [{ voice: { operators: [{ tl: 19, xof: false }, {}] } }] },
    ]);
  });
});

describe('audio tracks', () => {
  const audioFile = (waveType, wave, sequence = `00017D ${END}`) =>
    smafFile(
      contentsInfo(1),
      chunk('ATR\0', '0000', waveType, '0202', chunk('Atsq', sequence), chunk('Awa\x01', wave)),
    );

  it.each([
    ['ADPCM', '1100', '77F7', 8000, 1, [236, 806, 2172, -1105]],
    ['8-bit PCM', '0210', '7F80', 11025, 1, [32512, -32768]],
    ['12-bit PCM', '0320', '123F00', 22050, 1, [0x1230, -4096]],
    ['16-bit stereo PCM', '8430', '1234FFFE', 44100, 2, [0x1234, -2]],
  ])('decodes %s', (_name, type, data, sampleRate, channels, samples) => {
    expect(songIn(audioFile(type, data)).clips[0].wave).toMatchObject({
      sampleRate,
      channels,
      data: { samples: Int16Array.from(samples) },
    });
  });

  it('hands MP3 on undecoded', () => {
    expect(songIn(audioFile('3400', 'FFFB90')).clips[0].wave.data).toEqual({ coding: 'mp3', bytes: hex('FFFB90') });
  });

  it('lets a trigger during a wave move only its end', () => {
    expect(rowsOf(songIn(audioFile('1100', '77', `00017D 0A017D ${END}`)), EventKind.Clip)).toEqual([[0, 0, 127, 540]]);
  });

  it('plays the waves of a track that has no sequence', () => {
    const song = songIn(
      smafFile(contentsInfo(1), chunk('ATR\0', '000011000202', chunk('Awa\x01', new Uint8Array(400)))),
    );
    expect(playingTimeMs(song)).toBe(100);
  });
});

describe('Mobile Standard', () => {
  const FM_BODY = '3C 79 40 0000F04C000000 0000F000000000';
  const voice = (slot, body) => exclusive('4379067F 01', slot, packSevenBit(hex(body)));

  it('remembers the velocity until controllers are reset', () => {
    const song = songIn(ma3File('00803C01 01903C6E01 01803C01 01B07900 00803C01 01903C0001 01FF2F00'));
    expect(rowsOf(song).map((row) => row[2])).toEqual([64, 110, 110, 64]);
  });

  it('takes drums from the bank, at the next program change', () => {
    const song = songIn(
      ma3File('00992464 01 00B9007C 01992464 01 00C905 01992464 01 00B2007D 00C202 01922464 01 01FF2F00'),
    );
    expect(notesOf(song).map(({ role }) => role)).toEqual(['drums', 'drums', 'melodic', 'drums']);
  });

  it('finds voices by bank, program and drum key, the first definition winning', () => {
    const wavetable = '1F40 79 00 00F0F00000 0000 0002 0004 05';
    const setup = chunk(
      'Mtsu',
      voice('7C017400 00', FM_BODY),
      voice('7C017400 01', wavetable),
      voice('7D000226 00', FM_BODY),
      voice('7D000228 01', wavetable),
      exclusive('4379067F 03 05 00', packSevenBit(hex('77F7'))),
    );
    const song = songIn(ma3File('00B0007C 00B02001 00C074 00903C6401 00B1007D 00C102 0091266401 7DFF2F00', setup));
    const [melodic, kit] = instrumentsPlayed(song);
    expect(melodic).toMatchObject({
      program: 116,
      keyTracking: { offset: 10.5, slope: 0.5 },
      zones: [{ voice: { kind: 'fm', lfo: 1 } }],
    });
    expect(melodic.zones[0].voice.fixedKey).toBeUndefined();
    expect(kit.zones).toMatchObject([
      { keyLow: 38, keyHigh: 38, voice: { fixedKey: 60 } },
      { keyLow: 40, voice: { rate: 8000, fixedPitch: true, loopStart: 2, end: 4, source: { wave: { frames: 4 } } } },
    ]);
  });

  it('starts streams from both ends of a drum channel, with their pairs and pans', () => {
    const waves = chunk('Mtsp', chunk('Mwa\x01', '201F40 77'), chunk('Mwa\x0e', '112EE0 FF00'));
    const messages = join('00', exclusive('4379067F 08 00010E'), '00', exclusive('4379067F 0B 0E007F'));
    const song = songIn(ma3File(join('00995C640A 009901640A', messages, '0A9900500A 0AFF2F00'), waves));
    expect(
      rowsOf(song, EventKind.Clip).map(([ms, clip]) => [ms, song.clips[clip].wave.sampleRate, song.clips[clip].pan]),
    ).toEqual([
      [0, 12000, undefined],
      [40, 8000, undefined],
      [40, 12000, 127],
    ]);
    expect([...song.clips[0].wave.data.samples]).toEqual([32512, -32768]);
  });

  it('finds the start point, the stop point and phrases by their addresses', () => {
    const seek = chunk('MspI', points(3, 13), latin('PS:'), u32(8), u32(13), latin(','));
    const song = songIn(ma3File('64FF00 00903C6419 19903E6419 19FF00 19FF2F00', seek));
    expect(song).toMatchObject({ startTick: 400, stopTick: 500, endTick: 700 });
    expect(song.marks).toEqual([{ tick: 400, endTick: 500, kind: 'phrase', name: 'Chorus', chorus: true }]);
    expect(codesIn(ma3File('64FF00 00903C6419 19FF2F00', chunk('MspI', points(1, 12))))).toEqual([
      'warning smaf-seek-point',
    ]);
  });

  it('stops at the end marker, and without one at the last gate', () => {
    expect(playingTimeMs(songIn(ma3File('00903C647D 0AFF2F00')))).toBe(40);
    expect(playingTimeMs(songIn(ma3File('00903C647D 0AFF00')))).toBe(500);
  });

  it('plays a sub-sequence in the order of its list', () => {
    const seek = chunk(
      'MspI',
      latin('st:\x01,Pa:'),
      u32(0),
      u32(8),
      latin(',PE:'),
      u32(8),
      u32(16),
      latin(',SL:aEaE,'),
    );
    const track = chunk(
      'MTR\x05',
      '02010202',
      new Uint8Array(16),
      seek,
      chunk('Mtsq', '00903C6419 19FF00 00903E6432 32FF00'),
    );
    const song = songIn(smafFile(contentsInfo(0x32), track));
    expect(rowsOf(song).map((row) => row.slice(0, 2))).toEqual([
      [0, 60],
      [100, 62],
      [300, 60],
      [400, 62],
    ]);
    expect([song.startTick, song.endTick]).toEqual([100, 600]);
  });

  it('plays only the track of the contents type, or else the best there is', () => {
    const tracks = [handyTrack(1, chunk('Mtsq', `00297D ${END}`)), mobileTrack(5, chunk('Mtsq', '00903C647D'))];
    expect(rowsOf(songIn(smafFile(contentsInfo(0x01), ...tracks)))[0][1]).toBe(69);
    expect(inspect(smafFile(contentsInfo(0x32), ...tracks))).toMatchObject({ variant: 'ma-3', noteCount: 2 });
    expect(codesIn(smafFile(contentsInfo(0x34), ...tracks))).toEqual(['warning smaf-track-mismatch']);
  });

  it("takes an MA-5's range from Pro+05, and names its speech", () => {
    const range = chunk('OPDA', chunk('Pro\x05', '04000000', u32(25), u32(100), u32(50), u32(75)));
    const speech = chunk('Mthv', chunk('Mhvs', '4348000101'), chunk('Mhsc', chunk('Msc\0', latin('HV#J'))));
    const bytes = smafFile(
      contentsInfo(0x34),
      range,
      mobileTrack(6, speech, chunk('Mtsq', '19903C6419 00D100 00913C6419 64FF2F00')),
    );
    const song = songIn(bytes);
    expect(song).toMatchObject({
      device: 'ma5',
      startTick: 100,
      stopTick: 400,
      marks: [{ tick: 200, endTick: 300, chorus: true }],
    });
    expect(song.parts.map(({ role }) => role)).toEqual(['melodic', 'speech']);
    expect([song.omissions, codesIn(bytes)]).toEqual([[{ what: 'speech scripts', count: 1 }], ['warning smaf-speech']]);
  });

  it("reads the MA-7's 32 channels and key splits", () => {
    const split = (top, tl) =>
      exclusive('4379087F 21 7C010500', top, '00 007940', `0000F0${tl}00 00 00 0ECA 10`.repeat(2));
    const chunks = [
      chunk('Mtsu', split('3B', '04'), split('00', '08')),
      chunk('Mtsq', '0032007C 00322001 004205 00123C6401 00923E6401 01FF2F00'),
    ];
    const song = songIn(smafFile(contentsInfo(0x39), chunk('MTR\x07', '03000202', new Uint8Array(32), ...chunks)));
    expect(song.parts.map(({ channel }) => channel)).toEqual([2, 18]);
    expect(
      song.instruments[0].zones.map(({ keyLow, keyHigh, voice }) => [keyLow, keyHigh, voice.operators[0].tl]),
    ).toEqual([
      [0, 59, 1],
      [60, 127, 2],
    ]);
  });
});

describe('the master track', () => {
  const withMaster = (header, events) =>
    songIn(
      smafFile(
        contentsInfo(0x32),
        mobileTrack(5, chunk('Mtsq', '00903C647D')),
        chunk('MSTR', header, chunk('Mssq', events)),
      ),
    );

  it('reads every event of SMAF 8.3, and skips those it does not know', () => {
    expect(withMaster('00000200', '00BB06 00B81D 00F09EC220 0071 19A48A9F00 00E1E203 0044 00000000')).toMatchObject({
      timeSignatures: [{ tick: 0, numerator: 6, denominator: 8 }],
      keySignatures: [{ tick: 0, sharps: -3, minor: true }],
      statedTempos: [{ tick: 0, microsPerQuarter: 500000 }],
      chords: [{ tick: 100, root: { letter: 'F', accidental: 1 }, type: 'min7', bass: { letter: 'B', accidental: 0 } }],
      marks: [{ tick: 100, kind: 'rehearsal', name: 'B' }],
    });
  });

  it('reads the meta events of format type 1', () => {
    expect(withMaster('01000200', '00FF510307A120 32FF58020302 00FF2F00')).toMatchObject({
      statedTempos: [{ tick: 0, microsPerQuarter: 500000 }],
      timeSignatures: [{ tick: 200, numerator: 3, denominator: 4 }],
    });
  });
});
