// The small files of inputs/files, beside the corpus, each with the right value that its README gives.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { inspect, lyricLines, notesOf, playingTimeMs, readSong, readSoundBank } from '#formats';
import { TARGET_INFO, TARGET_NAMES } from '#media';
import { renderAudio, renderPcm } from '#render';
import { convert } from '#transcode';
import { between, hertzOf, pitchOf, rms } from '../../libs/render/src/synth/testing/audio.js';
import { CORPUS_DIR } from '../support/corpus.js';

const read = (name) => new Uint8Array(readFileSync(join(CORPUS_DIR, '../inputs/files', name)));
const linesOf = (name) =>
  lyricLines(readSong(read(name))).map(({ syllables }) =>
    syllables
      .map(({ text }) => text)
      .join('')
      .trim(),
  );
const codesOf = (name) => inspect(read(name)).diagnostics.map(({ code }) => code);
const errorsOf = (name) => inspect(read(name)).diagnostics.filter(({ severity }) => severity === 'error');
const play = async (song, bank = 'sine.sf2') =>
  (await renderPcm(song, { bank: readSoundBank(read(bank)), effects: false })).channels;
const frequencyOf = (samples) => hertzOf(pitchOf(samples));
const second = (samples) => between(samples, 1300, 1800);
const heard = async (name, bank) => play(readSong(read(name)), bank);

describe('lyrics and text', () => {
  it.each([
    ['l-kar-words-in-lyric-events.kar', ['Green kites', 'fly home']],
    ['l-two-voices.mid', ['Green kites fly home']],
    ['l-no-spaces.mid', ['Paper kites fly']],
    ['l-chords-and-lines.mid', ['Green kites', 'fly home']],
  ])('%s', (name, lines) => expect(linesOf(name)).toEqual(lines));

  it('l-chords-and-lines.mid has three chords', () => {
    expect(readSong(read('l-chords-and-lines.mid')).chords.map(({ root, type }) => root.letter + type)).toEqual([
      'CMaj',
      'Amin7',
      'G7th',
    ]);
  });

  it('l-curly-apostrophe.mid', () => expect(linesOf('l-curly-apostrophe.mid')[0]).toMatch(/^You’re my kite/));

  it.each([
    ['e-cp1258.mid', 'CÁNH DIỀU BAY VỀ PHƯƠNG ĐÔNG'],
    ['e-cp874.mid', 'ว่าวสีเขียวบินกลับบ้าน'],
    ['e-cp1254.mid', 'Yeşil uçurtma dağın ışığında'],
    ['e-cp1256.mid', 'طائرة ورقية خضراء'],
    ['t-short-latin1-name.rtttl', 'ÉéNKite'],
  ])('%s', (name, title) => expect(inspect(read(name)).metadata.title).toBe(title));
});

describe('lost music and wrong lengths', () => {
  it('early-end-of-track.mid', () => {
    expect([inspect(read('early-end-of-track.mid')).noteCount, codesOf('early-end-of-track.mid')]).toEqual([
      4,
      ['smf-early-end-of-track'],
    ]);
  });

  it.each([
    ['late-end-of-track.mid', 4_800_000],
    ['two-minutes-of-silence.mid', 120_000],
  ])('%s', async (name, durationMs) => {
    expect([inspect(read(name)).durationMs, codesOf(name)]).toEqual([durationMs, ['silent-tail']]);
    const preview = await renderAudio(readSong(read(name)), { excerpt: true, rate: 8000 });
    expect([preview.durationMs < 4000, preview.silenceDroppedMs]).toEqual([true, durationMs - 1950]);
    const { bytes, losses } = await convert(read(name), 'smaf-ma3');
    expect(playingTimeMs(readSong(bytes))).toBeLessThan(2100);
    expect(losses.map(({ code }) => code)).toContain('silence-dropped');
  });

  it.each([
    ['ff-long.mmf', 70],
    ['ff-stereo.mmf', 1.5],
    ['ff-piped.mmf', 1.5],
    ['ff-adpcm_ms.wav', 1.5],
  ])('%s', async (name, seconds) => {
    const [samples] = await heard(name);
    expect(errorsOf(name)).toEqual([]);
    expect(Math.abs(samples.length / 44_100 - seconds)).toBeLessThan(seconds > 2 ? 0.2 : 0.05);
    expect(frequencyOf(between(samples, 1000 * seconds - 400, 1000 * seconds - 100)) / 1000).toBeCloseTo(1, 1);
  });
});

it.each([
  ['t-bpm-suffix.rtttl', 2500],
  ['t-cut-last-note.rtttl', 2500],
  ['t-no-comma.rtttl', 2000],
  ['t-comma-for-colon.rtttl', 2500],
  ['t-melody-only.imy', 2500],
  ['t-one-line.imy', 2500],
])('%s', (name, durationMs) => {
  expect([inspect(read(name)), errorsOf(name)]).toMatchObject([{ noteCount: 4, durationMs }, []]);
});

describe('pitch and level', () => {
  it('c-reset-then-data-entry.mid', async () => {
    expect(notesOf(readSong((await convert(read('c-reset-then-data-entry.mid'), 'gm-lite')).bytes)).at(-1).key).toBe(
      60,
    );
  });

  it.each(['s-coarse-tuning.mid', 'c-master-coarse.mid'])(
    '%s is A, then D, in every target with notes',
    async (name) => {
      for (const target of TARGET_NAMES.filter((each) => !TARGET_INFO[each].rendered)) {
        const song = readSong((await convert(read(name), target)).bytes);
        const [samples] = await play({
          ...song,
          instruments: song.instruments.map((each) => ({ ...each, zones: [] })),
        });
        const originMs =
          notesOf(song)[0].startMs -
          (song.startTick > 0 ? playingTimeMs({ ...song, startTick: 0, stopTick: song.startTick }) : 0);
        const keys = [100, 1100].map(
          (ms) => 69 + 12 * Math.log2(frequencyOf(between(samples, originMs + ms, originMs + ms + 300)) / 440),
        );
        expect([target, keys.map((key) => Math.round(key) % 12)]).toEqual([target, [9, 2]]);
      }
    },
  );

  it.each(
    [
      ['s-gs-part-key-shift.mid', 220],
      ['s-gs-scale-tuning.mid', 456],
      ['s-xg-part-program.mid', 659],
      ['s-gs-drum-pitch.mid', 1760],
      ['bend-modulator-off.mid', 440, 'bend-modulator-off.sf2'],
    ].map(([name, hertz, bank]) => ({ name, hertz, bank })),
  )('$name', async ({ name, hertz, bank }) => {
    expect(Math.abs(frequencyOf(second((await heard(name, bank))[0])) - hertz)).toBeLessThan(1);
  });

  it.each(['s-xg-part-volume.mid', 's-gs-drum-level.mid'])('%s', async (name) => {
    const [samples] = await heard(name);
    expect(rms(second(samples))).toBeLessThan(rms(between(samples, 300, 800)) / 1000);
  });

  it('s-portamento-control.mid', async () => {
    const [samples] = await heard('s-portamento-control.mid');
    const [early, middle, late] = [210, 800, 1700].map((ms) => frequencyOf(between(samples, ms, ms + 60)));
    expect([early > 219 && early < 226, middle > early + 10, late > middle + 10, late <= 440]).toEqual([
      true,
      true,
      true,
      true,
    ]);
  });

  it('s-modulation-depth.mid', async () => {
    const [samples] = await heard('s-modulation-depth.mid');
    const semitones = Array.from(
      { length: 200 },
      (_, at) => 12 * Math.log2(frequencyOf(between(samples, 1300 + 2 * at, 1308 + 2 * at)) / 440),
    );
    for (const depth of [Math.max(...semitones), -Math.min(...semitones)])
      expect(Math.abs(depth - 2)).toBeLessThan(0.2);
  });

  it('xg-sfx-voice.mid', async () => {
    const { substituted } = await renderAudio(readSong(read('xg-sfx-voice.mid')), {
      bank: readSoundBank(read('sine.sf2')),
    });
    expect(substituted).toEqual([{ part: 0, reason: 'missing-program', program: 123, notes: 1 }]);
  });

  it('negative-attenuation.mid', async () => {
    const [samples] = await heard('negative-attenuation.mid', 'negative-attenuation.sf2');
    expect(rms(second(samples)) / rms(between(samples, 300, 800))).toBeCloseTo(1, 2);
  });

  it('pan-modulator-wide.mid', async () => {
    const [left, right] = await heard('pan-modulator-wide.mid', 'pan-modulator-wide.sf2');
    expect(rms(second(right))).toBeLessThan(rms(second(left)) / 1000);
  });
});
