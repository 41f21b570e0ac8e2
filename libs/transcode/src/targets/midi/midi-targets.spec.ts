import { describe, expect, it } from '@jest/globals';
import { EventKind, gmInstrument, inspect, notesOf, peakPolyphony, readSong } from '#formats';
import { control, event, note, songOf } from '../../../../../test/support/songs.js';
import { bytes, hex } from '../../../../formats/src/riff/testing/bytes.js';
import { exclusive, header, meta, NOTE, smf, track } from '../../../../formats/src/smf/testing/files.js';
import { convert, convertSong } from '../../convert.js';
import { validate } from '../../validate.js';

const GM_ON = exclusive(0, hex('7e7f0901'));
const TUNE = [84, 86, 88, 91, 89, 88, 86, 84];

const findingsOf = (file, profile) => validate(file, profile).diagnostics.filter(({ severity }) => severity !== 'info');
const codesOf = (file, profile) => findingsOf(file, profile).map(({ code }) => code);
const struck = (channel, keys) => keys.flatMap((key) => [0, 0x90 + channel, key, 100]);
const chord = (channel, keys) => [
  ...struck(channel, keys),
  ...keys.flatMap((key, index) => [index === 0 ? 96 : 0, 0x80 + channel, key, 0]),
];
const keysFrom = (first, count) => Array.from({ length: count }, (_, index) => first + index);

/** A flute over 19 parts that each hold a chord, with messages that no small player has. */
function thickSong() {
  const chords = keysFrom(1, 19).flatMap((part) => [48, 52, 55].map((key) => note(0, key, 3900, { part })));
  const extras = [control(10, 91, 80), event(20, EventKind.ChannelPressure, 50)];
  const instruments = [gmInstrument(73), ...keysFrom(1, 19).map((part) => gmInstrument(48 + (part % 3)))];
  return songOf([...TUNE.map((key, step) => note(step * 500, key, 450)), ...chords, ...extras], { instruments });
}

describe('GM Lite', () => {
  const opening = bytes(meta(0, 0x58, hex('01021808')), meta(0, 0x51, hex('03d090')), GM_ON);
  const secondBar = (delta) => bytes(meta(delta, 0x58, hex('04021808')), meta(0, 0x51, hex('07a120')));
  const song = (...events) => smf(opening, hex('30 c000'), secondBar(48), ...events);

  it('takes data entry after Reset All Controllers for no parameter', async () => {
    const keyAfter = async (controls) => {
      const { bytes: written } = await convert(smf(hex(`00 b06500 00 b06402 ${controls}`), NOTE), 'gm-lite');
      return notesOf(readSong(written))[0].key;
    };
    expect(await keyAfter('00 b00646')).toBe(66);
    expect(await keyAfter('00 b07900 00 b00646')).toBe(60);
  });

  it('passes a file that follows chapter 4', () => {
    expect(codesOf(song(NOTE), 'gm-lite')).toEqual([]);
  });

  it.each([
    ['gml-setup-bar', smf(NOTE)],
    ['gml-setup-note', smf(opening, NOTE, secondBar(0))],
    ['gml-setup-wait', smf(opening, hex('01 c000'), secondBar(95), NOTE)],
    ['gml-setup-spacing', smf(opening, hex('30 c000 00 c100'), secondBar(48), NOTE)],
    ['gml-second-bar', smf(opening, hex('60 c000'), NOTE)],
    ['gml-polyphony', song(chord(0, keysFrom(50, 17)))],
    ['gml-rhythm-polyphony', song(chord(9, keysFrom(40, 9)))],
    ['gml-drum-key', song(chord(9, [30]))],
    ['gml-key-range', song(chord(0, [5]))],
    ['gml-message', song(hex('00 b05b40'), NOTE)],
    ['gml-message', song(hex('00 d040'), NOTE)],
    ['gml-multiple-note', song(chord(0, [60, 60]))],
    ['gml-rpn-null', song(hex('00 b06500 00 6400 00 0602'), NOTE)],
    ['gml-bend-range-lsb', song(hex('00 b06500 00 6400 00 2605 00 657f 00 647f'), NOTE)],
    ['gml-end-of-track', song(struck(0, [60]), hex('60 b00764'))],
    [
      'smf-format-0',
      bytes(header({ format: 1, tracks: 2 }), track(opening, secondBar(96)), track(hex('60 c000'), NOTE)),
    ],
  ])('finds %s, with its place and a remedy, and mends it', async (code, file) => {
    expect(findingsOf(file, 'gm-lite').find((finding) => finding.code === code)).toMatchObject({
      offset: expect.any(Number),
      rule: expect.any(String),
      remedy: expect.any(String),
    });
    expect(validate((await convert(file, 'gm-lite')).bytes, 'gm-lite').ok).toBe(true);
  });

  it('fits a thick song into 16 voices, with the whole melody on channel 1', async () => {
    const { bytes: file, losses } = await convertSong(thickSong(), 'gm-lite');
    const fitted = readSong(file);
    expect(codesOf(file, 'gm-lite')).toEqual([]);
    expect(peakPolyphony(fitted)).toBeLessThanOrEqual(16);
    const first = notesOf(fitted).filter(({ part }) => fitted.parts[part].channel === 0);
    expect(first.map(({ key }) => key)).toEqual(TUNE);
    expect(losses.map(({ code }) => code)).toContain('messages-dropped');
  });
});

describe('SP-MIDI', () => {
  const mip = (pairs, device = '7f') => exclusive(0, hex(`7f ${device} 0b01 ${pairs}`));

  it.each([
    [[], smf(GM_ON, mip('0001'), NOTE)],
    [['sp-mip-missing'], smf(NOTE)],
    [['sp-mip-device'], smf(mip('0001', '10'), NOTE)],
    [['sp-mip-order'], smf(mip('0003 0102'), NOTE)],
    [['sp-mip-channels'], smf(mip('0001 0001'), NOTE)],
    [['sp-mip-cleared'], smf(mip('0001'), GM_ON, NOTE)],
    [['sp-mip-unlisted'], smf(mip('0101'), NOTE)],
    [['sp-mip-understated'], smf(mip('0001'), chord(0, [60, 64]))],
  ])('finds %j', (codes, file) => {
    expect(codesOf(file, 'sp-midi')).toEqual(codes);
  });

  it('counts the peak of the channels together, not the sum of their peaks', async () => {
    const tune = TUNE.map((key, step) => note(step * 500, key, 450));
    const chordAt = (tick, part) => [48, 52, 55].map((key) => note(tick, key, 400, { part }));
    const instruments = [73, 48, 49].map((program) => gmInstrument(program));
    const converted = await convertSong(
      songOf([...tune, ...chordAt(0, 1), ...chordAt(1000, 2)], { instruments }),
      'sp-midi',
    );
    const { mip: table } = inspect(converted.bytes).details;
    expect([table[0].channel, table.map(({ voices }) => voices)]).toEqual([0, [1, 4, 4]]);
  });

  it('keeps the melody at a polyphony of four', async () => {
    const fitted = readSong((await convertSong(thickSong(), 'sp-midi', { polyphony: 4 })).bytes);
    expect(peakPolyphony(fitted)).toBeLessThanOrEqual(4);
    expect(notesOf(fitted).flatMap(({ key }) => (key > 80 ? [key] : []))).toEqual(TUNE);
  });
});

describe('XF', () => {
  it('carries text, lyrics, chords and marks, also through SMAF', async () => {
    const fields = {
      metadata: { title: '春の小川', composer: '岡野貞一' },
      lyrics: [{ tick: 0, text: '春', ruby: 'はる', starts: 'page' }],
      chords: [{ tick: 0, root: { letter: 'F', accidental: 1 }, type: 'min7' }],
      marks: [{ tick: 0, kind: 'rehearsal', name: 'A' }],
    };
    const { bytes: file } = await convertSong(songOf([note(0, 60, 500)], fields), 'xf');
    expect([inspect(file).variant, codesOf(file, 'xf')]).toEqual(['xf', []]);
    expect(readSong(file)).toMatchObject(fields);
    const back = readSong((await convert((await convert(file, 'smaf')).bytes, 'xf')).bytes);
    expect(back).toMatchObject({ metadata: fields.metadata, chords: fields.chords, marks: fields.marks });
  });

  it('is not any SMF', () => {
    expect(codesOf(smf(NOTE), 'xf')).toContain('xf-version');
  });
});

describe('an SMF with data bytes above 127', () => {
  it.each(['smf0', 'smf1'])('is written as %s with the values that were played', async (target) => {
    const file = smf(hex('00e00040 00e08040 00d040 00d0c0 0090bcff 00904064 60803c00 00804000'));
    const { bytes: converted } = await convert(file, target);
    expect(inspect(converted).diagnostics).toEqual([]);
    expect(readSong(converted).events).toEqual(readSong(file).events);
    expect(notesOf(readSong(converted))[0]).toMatchObject({ key: 60, velocity: 127 });
  });
});
