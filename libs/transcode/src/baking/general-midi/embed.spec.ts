import { describe, expect, it } from '@jest/globals';
import { DLS_MODULATORS, gmInstrument, keyZone, LossLog, notesOf, readSong } from '#formats';
import { renderPcm } from '#render';
import { note, songOf } from '../../../../../test/support/songs.js';
import { sineWave } from '../../../../render/src/chip/testing/voices.js';
import { between, decibels, rms } from '../../../../render/src/synth/testing/audio.js';
import { convert, convertSong } from '../../convert.js';
import { compareAudio } from '../../fidelity/compare.js';
import { ANDROID } from '../../targets/xmf/android-bank-rules.js';
import { validate } from '../../validate.js';
import { qualityOf } from '../quality.js';
import { withBankSounds } from './embed.js';

const RATE = 22050;

const voice = (hertz, parameters, fields) => ({
  kind: 'sampled',
  wave: sineWave(hertz, 44100, 4500),
  loop: { start: 0, end: 4400, untilRelease: false },
  rootKey: 69,
  exclusiveGroup: 0,
  parameters,
  modulators: DLS_MODULATORS,
  ...fields,
});
const preset = (program, zones, drums = false) => ({ name: '', bankMsb: 0, bankLsb: 0, program, drums, zones });
const bankWith = (hertz) => ({
  presets: [
    preset(0, [keyZone(voice(hertz, { volEnvDecay: 2400, volEnvSustain: 960, volEnvRelease: -2400 }))]),
    preset(40, [keyZone(voice(882, { attenuation: 120, volEnvRelease: -2400 }))]),
    preset(
      0,
      [keyZone(voice(2205, { volEnvDecay: -600, volEnvSustain: 960, pan: 500 }, { rootKey: 38 }), 38, 38)],
      true,
    ),
  ],
});
const BANK = bankWith(441);
const SONG = songOf(
  [note(0, 60, 400), note(600, 40, 400, { part: 1 }), note(1200, 38, 10, { part: 2 }), note(1500, 39, 10, { part: 2 })],
  { instruments: [gmInstrument(0), gmInstrument(40), gmInstrument(0, 'drums')], endTick: 1700 },
);

const play = async (song, bank, channels = 1) =>
  (await renderPcm(song, { bank, rate: RATE, channels, effects: false, normalize: false })).channels;
const codesOf = ({ losses }) => losses.map(({ code }) => code);
const withoutBank = (bytes, channels) => play(readSong(bytes), { presets: [] }, channels);

describe('embedding the bank', () => {
  it.each(['mxmf', 'rmid'])('makes %s sound the same on a player with no bank, at the same balance', async (target) => {
    const source = (await convertSong(SONG, 'smf')).bytes;
    const result = await convert(source, target, { bank: BANK, embedBank: true });
    expect([codesOf(result), validate(result.bytes, target).diagnostics]).toEqual([['bank-sampled'], []]);
    const [[wanted], [made]] = [await play(SONG, BANK), await withoutBank(result.bytes)];
    expect(compareAudio(wanted, made, RATE)).toBeGreaterThan(0.9);
    const balance = (samples) =>
      decibels(rms(between(samples, 100, 300, RATE)) / rms(between(samples, 700, 900, RATE)));
    expect(Math.abs(balance(made) - balance(wanted))).toBeLessThan(1);
    const [left, right] = (await withoutBank(result.bytes, 2)).map((side) => rms(between(side, 1350, 1450, RATE)));
    expect(left).toBeLessThan(right / 10);
    expect(notesOf(readSong(result.bytes)).map(({ role, key }) => [role, key])).toEqual(
      notesOf(SONG).map(({ role, key }) => [role, key]),
    );
  });

  it('records the bank that it is given, also the second time', async () => {
    await convertSong(SONG, 'xmf', { bank: BANK, embedBank: true });
    const bank = bankWith(1323);
    const [made] = await withoutBank((await convertSong(SONG, 'xmf', { bank, embedBank: true })).bytes);
    expect(compareAudio((await play(SONG, bank))[0], made, RATE)).toBeGreaterThan(0.85);
    const plain = readSong((await convertSong(SONG, 'xmf', { bank })).bytes);
    expect(plain.instruments.flatMap(({ zones }) => zones)).toEqual([]);
  });

  it('takes fewer samples for a size, and then leaves the bank out before it cuts the song', async () => {
    const within = (maxBytes) => convertSong(SONG, 'xmf0', { bank: BANK, embedBank: true, maxBytes });
    const full = await within(undefined);
    expect(codesOf(await within(Math.round(0.6 * full.bytes.length)))).toEqual(['samples-reduced', 'bank-sampled']);
    const bare = await within(600);
    expect(codesOf(bare)).toEqual(['bank-not-embedded', 'samples-reduced']);
    expect(notesOf(readSong(bare.bytes))).toHaveLength(4);
  });

  it('keeps the level of a slow swell, and the end of a drum that swells and stops, with the fewest bytes', async () => {
    const swell = { volEnvAttack: 0, volEnvRelease: -2400 };
    const scrape = voice(
      2205,
      { volEnvAttack: -4000 },
      { wave: sineWave(2205, 44100, 22050), loop: undefined, rootKey: 38 },
    );
    const bank = { presets: [preset(0, [keyZone(voice(441, swell))]), preset(0, [keyZone(scrape)], true)] };
    const instruments = [gmInstrument(0), gmInstrument(0, 'drums')];
    const song = songOf([note(0, 69, 2000), note(2500, 38, 10, { part: 1 })], { instruments, endTick: 5000 });
    const quality = { ...qualityOf(0, ANDROID), bankBytes: 0, attenuates: true };
    const [[wanted], [made]] = [
      await play(song, bank),
      await play(await withBankSounds(song, bank, quality, new LossLog()), { presets: [] }),
    ];
    const levelOf = (samples, ms) => decibels(rms(between(samples, ms, ms + 100, RATE)));
    expect(Math.abs(levelOf(made, 1500) - levelOf(wanted, 1500))).toBeLessThan(2);
    expect(levelOf(made, 2600)).toBeGreaterThan(levelOf(wanted, 2600) - 20);
    expect(levelOf(made, 3500)).toBeLessThan(levelOf(wanted, 2600) - 50);
  });

  it('refuses a target that holds no bank', async () => {
    await expect(convertSong(SONG, 'smf', { embedBank: true })).rejects.toThrow(/in xmf, rmid, .* not in smf/);
  });
});
