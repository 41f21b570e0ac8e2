import { describe, expect, it } from '@jest/globals';
import { EventKind, fitsEightBits, gmInstrument, keyZone, LossLog, notesOf, pcmWave } from '#formats';
import { renderPcm } from '#render';
import { control, event, note, songOf } from '../../../../test/support/songs.js';
import {
  chipSong,
  envelope,
  fmVoice,
  instrumentWith,
  sine,
  sineWave,
  wavetableVoice,
} from '../../../render/src/chip/testing/voices.js';
import { between, decibels, pitchOf, rms } from '../../../render/src/synth/testing/audio.js';
import { compareAudio } from '../fidelity/compare.js';
import { bakeSong } from './bake.js';
import { bankOf } from './bank.js';

const RATE = 44100;
const ANY_PLAYER = { waveBytes: Infinity, bankBytes: 2 ** 19, outputRate: Infinity, attenuates: true };

async function bake(song, { samples = 0, player = ANY_PLAYER } = {}) {
  const losses = new LossLog();
  const baked = await bakeSong(song, { losses, economy: { compress: false, samples } }, player);
  return { ...baked, losses: losses.list().map(({ code }) => code) };
}

async function listen(song, channel) {
  const { channels } = await renderPcm(song, { rate: RATE, channels: channel === undefined ? 1 : 2, effects: false });
  return channels[channel ?? 0];
}

/** The song as the chip plays it, and as the sampler plays it once baked. */
async function beforeAndAfter(song, options) {
  return [await listen(song), await listen((await bake(song, options)).song)];
}

const voicesIn = (song) => song.instruments.flatMap(({ zones }) => zones.map(({ voice }) => voice));
const bytesIn = (song) =>
  [...new Set(voicesIn(song).map(({ wave }) => wave))].reduce(
    (sum, wave) => sum + wave.frames * (fitsEightBits(wave) ? 1 : 2),
    0,
  );
const levelOf = (samples, ms) => decibels(rms(between(samples, ms, ms + 50)));

const PIANO = fmVoice(0, [{ tl: 22, dr: 5, sl: 4, rr: 6 }, { dr: 5, sl: 3, sr: 3, rr: 7 }]); // prettier-ignore
const TUNE = [note(0, 55, 150), note(300, 60, 900), note(1300, 61, 100), note(1500, 76, 300)];

describe('baking', () => {
  it.each([
    ['a voice with two rates of decay', PIANO],
    ['a slow attack', fmVoice(0, [{ tl: 25 }, { ar: 3, rr: 8 }])],
    ['detuned carriers', fmVoice(5, [{ tl: 24 }, { dt: 3, tl: 16 }, { tl: 28, mult: 3 }, { dt: 7, mult: 2, tl: 16 }])],
    ['a tremolo', fmVoice(0, [{ tl: 26 }, { eam: true, dam: 3 }], { lfo: 2 })],
    ['a voice that ignores key-off', fmVoice(0, [{ tl: 20, mult: 0 }, { dr: 6, sl: 15, xof: true }])],
    ['a wavetable voice', wavetableVoice({ envelope: envelope({ dr: 4, sl: 3, rr: 7 }) })],
    ['a wavetable voice with two rates of decay', wavetableVoice({ envelope: envelope({ dr: 7, sl: 3, sr: 3, rr: 7 }) })],
  ])('keeps the sound and the level of %s', async (_, voice) => {
    const [chip, sampled] = await beforeAndAfter(chipSong(TUNE, voice, { endTick: 2000 }));
    expect(compareAudio(chip, sampled, RATE)).toBeGreaterThan(0.9);
    for (const ms of [50, 400, 700]) expect(Math.abs(levelOf(sampled, ms) - levelOf(chip, ms))).toBeLessThan(1.5);
  }); // prettier-ignore

  it('loops a held note in tune, from a short recording', async () => {
    const song = chipSong([note(0, 97, 4000)], sine());
    const { song: baked } = await bake(song);
    const late = between(await listen(baked), 3000, 3900);
    expect(pitchOf(late)).toBeCloseTo(97, 1);
    expect(decibels(rms(late))).toBeCloseTo(levelOf(await listen(song), 3000), 0);
    expect(bytesIn(baked)).toBeLessThan(4000);
  });

  it('plays drum voices and key tracking at the pitch that the chip does', async () => {
    const instruments = [
      instrumentWith(sine({}, { fixedKey: 50 })),
      instrumentWith(sine(), { keyTracking: { offset: 31.5, slope: 0.5 } }),
    ];
    const notes = [
      note(0, 36, 200),
      note(300, 80, 200),
      note(600, 60, 200, { part: 1 }),
      note(900, 61, 200, { part: 1 }),
    ];
    const played = await listen((await bake(songOf(notes, { device: 'ma2', instruments }), { samples: 1 })).song);
    const pitches = [0, 300, 600, 900].map((ms) => pitchOf(between(played, ms + 20, ms + 180)));
    expect(pitches).toEqual([50, 50, 61.5, 62].map((key) => expect.closeTo(key, 1)));
  });

  it('keeps the balance of velocities, of a voice above full scale and of built-in sounds', async () => {
    const instruments = [
      instrumentWith(fmVoice(2, [{}, {}, {}, {}])),
      instrumentWith(sine({ tl: 8 })),
      gmInstrument(80),
    ];
    const notes = [note(0, 69, 200), note(300, 69, 200, { part: 1, velocity: 40 }), note(600, 69, 200, { part: 2 })];
    const { song, losses } = await bake(songOf(notes, { device: 'ma3', instruments }));
    const [chip, sampled] = [await listen(songOf(notes, { device: 'ma3', instruments })), await listen(song)];
    expect(levelOf(sampled, 350) - levelOf(sampled, 50)).toBeCloseTo(levelOf(chip, 350) - levelOf(chip, 50), 0);
    expect(Math.min(...voicesIn(song).map(({ parameters }) => parameters.attenuation))).toBeCloseTo(0);
    expect(levelOf(sampled, 650) - levelOf(sampled, 50)).toBeCloseTo(levelOf(chip, 650) - levelOf(chip, 50), 0);
    expect(losses).toEqual(['built-in-sounds', 'voices-sampled']);
  });

  it("gives an MA-7 kit's built-in and ROM drums a part of their own, with the controllers", async () => {
    const zones = [
      keyZone(sine({}, { fixedKey: 40 }), 36, 36),
      keyZone(wavetableVoice({ source: { rom: 1 } }), 60, 60),
    ];
    const events = [control(0, 7, 50), note(0, 36, 50), note(100, 42, 50), note(200, 60, 50)];
    const { song } = await bake(songOf(events, { device: 'ma7', instruments: [{ role: 'drums', program: 0, zones }] }));
    expect(notesOf(song).map(({ part, role, key }) => [part, role, key])).toEqual([[0, 'melodic', 36], [1, 'drums', 42], [1, 'drums', 38]]); // prettier-ignore
    expect(
      [...song.events.data1.keys()].filter(
        (row) => song.events.kind[row] === EventKind.Control && song.events.data1[row] === 7,
      ),
    ).toHaveLength(2);
  });

  it('ends a voice that never fades when the song does', async () => {
    const [, sampled] = await beforeAndAfter(chipSong([note(0, 69, 100)], sine({ rr: 0 }), { endTick: 400 }));
    expect(levelOf(sampled, 300)).toBeGreaterThan(-20);
    expect(sampled.subarray(0.45 * RATE).every((sample) => Math.abs(sample) < 1e-3)).toBe(true);
  });

  const clipSong = (wave) =>
    songOf([event(0, EventKind.Clip, 0, { data2: 127, duration: 1000 })], { clips: [{ wave }] });

  it('keeps the two sides of a stereo clip', async () => {
    const [left, right] = [440, 880].map((hertz) => sineWave(hertz, 8000, 4000).data.samples);
    const source = clipSong(
      pcmWave(
        Int16Array.from({ length: 8000 }, (_, at) => (at % 2 ? right : left)[at >> 1]),
        8000,
        2,
      ),
    );
    const { song } = await bake(source);
    for (const [channel, key] of [[0, 69], [1, 81]]) {
      const side = await listen(song, channel);
      expect(pitchOf(between(side, 50, 450))).toBeCloseTo(key, 1);
      expect(levelOf(side, 100)).toBeCloseTo(levelOf(await listen(source, channel), 100), 0);
    } // prettier-ignore
  });

  it('splits a clip that is too long for one wave, without a gap', async () => {
    const { song, losses } = await bake(clipSong(sineWave(200, 8000, 8000)), {
      player: { ...ANY_PLAYER, waveBytes: 6400 },
    });
    expect(losses).toEqual(['clips-split']);
    expect(voicesIn(song).map(({ wave }) => wave.frames)).toEqual([3200, 3200, 1760]);
    const played = await listen(song);
    for (let ms = 20; ms < 950; ms += 5)
      expect(decibels(rms(between(played, ms, ms + 5)))).toBeGreaterThan(levelOf(played, 100) - 3);
  });

  it('takes fewer bytes with each step of economy', async () => {
    const song = chipSong([...TUNE, ...[36, 43, 50, 67, 84].map((key) => note(2000, key, 20 * key))], PIANO);
    const sizes = [];
    for (const samples of [0, 1, 2, 3, 4]) {
      const baked = await bake(song, { samples });
      sizes.push(bytesIn(baked.song));
    }
    sizes.slice(1).forEach((size, step) => expect(size).toBeLessThan(sizes[step]));
  });

  it('spends its bytes on the voice that is heard most', async () => {
    const instruments = [instrumentWith(PIANO), instrumentWith(PIANO)];
    const notes = [0, 1].flatMap((part) =>
      [40, 52, 64, 76].map((key) => note(0, key, 1500, { part, velocity: part ? 127 : 8 })),
    );
    const { song } = await bake(songOf(notes, { device: 'ma3', instruments }), { samples: 3 });
    const [faint, loud] = song.instruments.map((instrument) => bytesIn({ instruments: [instrument] }));
    expect(loud).toBeGreaterThan(2 * faint);
    expect(loud + faint).toBeLessThan(1.25 * 16_000);
  });

  it("keeps the loop of a song's own wave in tune at a lower rate", async () => {
    const voice = {
      kind: 'sampled',
      wave: sineWave(441, 44100, 1000),
      loop: { start: 300, end: 400, untilRelease: false },
      rootKey: 69,
      exclusiveGroup: 0,
      parameters: {},
      modulators: [],
    };
    const { song, losses } = await bake(songOf([note(0, 69, 600)], { instruments: [instrumentWith(voice)] }), {
      samples: 3,
    });
    expect([losses, voicesIn(song)[0].wave.sampleRate]).toEqual([['waves-reduced'], 11025]);
    expect(pitchOf(between(await listen(song), 100, 500))).toBeCloseTo(69.04, 1);
  });

  it('gives no baked instrument the program of a General MIDI one that plays beside it', async () => {
    const instruments = [
      instrumentWith(sine(), { program: 5 }),
      gmInstrument(5),
      instrumentWith(PIANO, { program: 20 }),
    ];
    const { song } = await bake(
      songOf(
        [0, 1, 2].map((part) => note(0, 60, 100, { part })),
        { device: 'ma7', instruments },
      ),
    );
    expect(bankOf(song).bank.presets.map(({ bankMsb, program }) => [bankMsb, program])).toEqual([[0x79, 4], [0x79, 20]]); // prettier-ignore
  });
});
