import { describe, expect, it } from '@jest/globals';
import { inspect } from '../inspect.js';
import { findTones } from '../packs/find-tones.js';
import { readSong } from '../parse.js';
import { detectFormat } from '../registry.js';
import { LossLog } from '../reports/reports.js';
import { bytes, hex, refusal, survivesDamage } from '../riff/testing/bytes.js';
import { EventKind, eventsOf, notesOf, playingTimeMs } from '../song/index.js';
import { songToMfi } from './from-song.js';
import { writeMfi } from './write.js';

/** Middle C for 500 ms, titled "A". Three other readers accept it. */
const MIDDLE_C = hex(`6D656C6F 00000055 002B 01 01 01 736F7263 0001 00 7469746C 0001 41 76657273 0004 30323030
  6E6F7465 0002 0001 65787374 0002 0000 74726163 00000020
  00FFD000 00FFC378 00FFE102 00FFE000 00FFE23F 000F30FC 30FFD001 00FFDF00`);
const G726 = {
  data: '77777777 1F8E4AC3',
  samples: [88, 104, 128, 192, 260, 416, 640, 1128, 284, 348, 108, -748, -2108, 1388, 1344, -1032],
};

const be = (value, width) => hex(value.toString(16).padStart(2 * width, '0'));
const sized = (width, ...pieces) => bytes(be(bytes(...pieces).length, width), ...pieces);
const maker = (delta, digits) => `${delta}FFFF ${Buffer.from(sized(2, hex(digits))).toString('hex')}`;

/** Ticks last 10 ms unless a track says otherwise. */
function melody(tracks, { header = { note: [0, 1] }, before = [] } = {}) {
  const chunks = Object.entries(header).map(([id, data]) => bytes(id, sized(2, data)));
  const body = tracks.map((events) => bytes('trac', sized(4, hex(`${events} 00FFDF00`))));
  return bytes('melo', sized(4, sized(2, [1, 1, tracks.length], ...chunks), before, ...body));
}

const timesIn = (file) => notesOf(readSong(file)).map(({ key, startMs, endMs }) => [key, startMs, endMs]);
const codesIn = (file) => inspect(file).diagnostics.map(({ code }) => code);
const eventsIn = (file, wanted) => [...eventsOf(readSong(file).events)].filter(({ kind }) => kind === wanted);

describe('MFi', () => {
  it('reads the example, and writes the same bytes from its song', () => {
    expect(inspect(MIDDLE_C)).toMatchObject({
      variant: 'mfi-2',
      durationMs: 500,
      metadata: { title: 'A' },
      diagnostics: [],
    });
    expect(timesIn(MIDDLE_C)).toEqual([[60, 0, 500]]);
    expect(writeMfi(songToMfi(readSong(MIDDLE_C), new LossLog()))).toEqual(MIDDLE_C);
  });

  it('reads the copy flag from bit 0 alone, and text as code page 932', () => {
    const read = (sorc) => inspect(melody(['000F30'], { header: { sorc: [sorc], titl: hex('8740 8160') } }));
    expect([1, 2, 3].map((sorc) => read(sorc).rights.noTransfer)).toEqual([true, false, true]);
    expect(read(0)).toMatchObject({ noteCount: 1, metadata: { title: '①～' } });
  });

  it('shifts octaves, and ties a key that still sounds', () => {
    const file = melody(['000F0AFD 000F0AFE 000F0AFF 0A0FFFFC FE0F0AFC 0A0F0AFC']);
    expect(timesIn(file)).toEqual([[72, 0, 100], [36, 0, 100], [48, 0, 100], [60, 100, 2740], [60, 2740, 2840]]); // prettier-ignore
    expect(inspect(file).noteCount).toBe(6);
  });

  it('has drums on channel 9 and where it says so, and General MIDI in banks 2 and 3', () => {
    const file = melody(['00FFE103 00FFE005 000F0AFC 00FFBA09 00410AFC 00FFE5C9 00C30AFC', '00FFE001 000F0AFC']);
    const song = readSong(file);
    const sounds = notesOf(song).map(({ key, role, instrument }) => [key, role, song.instruments[instrument].program]);
    expect(sounds).toEqual([[60, 'melodic', 69], [36, 'drums', 0], [38, 'drums', 0], [60, 'melodic', 9]]); // prettier-ignore
  });

  it('follows changes of timebase and tempo, in all tracks, and long waits', () => {
    const file = melody(['00FFC378 30FFCA3C 3CFFBC3C', '000F6CFC 00FFDC01 20100CFC']);
    const [[, , end], [, start]] = timesIn(file);
    expect([end, start]).toEqual([500 + 1000, 500 + 1000 + 1500]);
  });

  it('bends, coarsely and finely', () => {
    const bends = eventsIn(melody(['000F30FC 00FFE430 00FFE921 00FFE410 00FFE820']), EventKind.PitchBend);
    expect(bends.map(({ data1 }) => data1)).toEqual([12_288, 4104, 4096]);
  });

  it('plays nested loops in all tracks, and states the duration as stored', () => {
    const file = melody(['0A1005FC', '00FFDD00 000F05FC 0AFFDD40 0AFFDD49 00FFDD05']);
    expect(
      timesIn(file)
        .map(([key, ms]) => `${key}@${ms}`)
        .join(' '),
    ).toBe('60@0 61@100 61@200 61@300 60@400 61@500 61@600 61@700');
    expect(inspect(file)).toMatchObject({ noteCount: 2, durationMs: 200, details: { playedMs: 800 } });
  });

  it('takes a loop that every track states once', () => {
    expect(timesIn(melody(Array(2).fill('00FFDD00 000F05FC 0AFFDD05')))).toHaveLength(4);
  });

  it('plays an endless loop once, and marks it', () => {
    const { marks, diagnostics } = inspect(melody(['0AFFDD00 000F05FC 0AFFDD01']));
    expect(marks.map(({ name, ms }) => [name, ms])).toEqual([['loopStart', 100], ['loopEnd', 200]]); // prettier-ignore
    expect(diagnostics[0].code).toBe('mfi-endless-loop');
  });

  it('is refused where its loops come to too much', () => {
    const file = melody([
      `00FFDD00 00FFDD40 00FFDD80 00FFDDC0 ${'010F01FC'.repeat(50)} 00FFDDFD 00FFDDBD 00FFDD7D 00FFDD3D`,
    ]);
    expect(refusal(file).code).toMatch(/^limit-/);
  });

  it('gives what precedes a cut with an error', () => {
    const cut = MIDDLE_C.subarray(0, MIDDLE_C.length - 6);
    expect([timesIn(cut), inspect(cut).diagnostics[0]]).toMatchObject([
      [[60, 0, 500]],
      { code: 'mfi-truncated', severity: 'error' },
    ]);
    expect(refusal(MIDDLE_C.subarray(0, 40)).code).toBe('truncated');
  });

  it('is found in a pack, and not in a text about melodies', () => {
    expect(findTones(bytes('PAK', MIDDLE_C, 0, MIDDLE_C)).map((tone) => tone.bytes)).toEqual([MIDDLE_C, MIDDLE_C]);
    expect(detectFormat(bytes('melodies of my youth'))).toBeUndefined();
  });

  it('survives damage', () => {
    survivesDamage(MIDDLE_C);
    survivesDamage(
      melody([`00FFDD00 ${maker('00', '1101F007 00 01 1F40 7788')} ${maker('00', '1101F103 00 7F')} 0AFFDD05`]),
    );
  });
});

describe('the waves of MFi', () => {
  const samplesIn = (file) =>
    readSong(file).clips.map(({ wave }) => [wave.sampleRate, wave.channels, ...wave.data.samples]);
  const adat = (format, layout, data) =>
    bytes('adat', sized(4, sized(2, [format, 0], 'adpm', sized(2, [8, 4, layout])), hex(data)));

  it('are G.726 in adat chunks', () => {
    expect(samplesIn(melody(['007F00003F'], { before: adat(0x81, 1, G726.data) }))).toEqual([
      [8000, 1, ...G726.samples],
    ]);
    const stereo = melody(['007F00003F'], { before: adat(0x81, 2, G726.data + G726.data) });
    expect(samplesIn(stereo)).toEqual([[8000, 2, ...G726.samples.flatMap((sample) => [sample, sample])]]);
  });

  it("are joined from Sharp's packets", () => {
    const packets = maker('00', '7184 00 45 01 00000008 77777777') + maker('01', '7184 00 45 00 00000000 1F8E4AC3');
    expect(samplesIn(melody([packets]))).toEqual([[8000, 1, ...G726.samples]]);
  });

  it("are Yamaha's ADPCM for NEC, may outlast the tracks, and can be stopped", () => {
    const start = maker('00', `1101F007 00 01 1F40 ${'87'.repeat(4000)}`) + maker('00', '1101F103 00 7F');
    expect(samplesIn(melody([start]))[0].slice(0, 3)).toEqual([8000, 1, 236]);
    expect(playingTimeMs(readSong(melody([start])))).toBe(1000);
    expect(eventsIn(melody([start + maker('0A', '1101F105 00')]), EventKind.Clip)[0].duration).toBe(10);
  });

  it('play once where several makers have the same', () => {
    const both =
      maker('00', '11F002 00 01 7777') + maker('00', '11F100 00') + maker('00', '7184 00 45 00 00000002 7777');
    expect(eventsIn(melody([both]), EventKind.Clip)).toHaveLength(1);
  });

  it('are named where their coding is not published', () => {
    const rohm = maker('00', '2183 00 45 00 7777');
    expect(codesIn(melody([`${rohm} 000F30FC`]))).toEqual(['mfi-wave-not-played']);
    expect(refusal(melody([rohm])).code).toBe('unsupported');
  });
});
