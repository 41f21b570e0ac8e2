import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from '@jest/globals';
import { EventKind, gmInstrument, readSong } from '#formats';
import { renderAudio, renderPcm } from '#render';
import { corpusFiles, sampleOf } from '../support/corpus.js';
import { event, note, songOf } from '../support/songs.js';

const folder = mkdtempSync(join(tmpdir(), 'carillon-audio-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs ffmpeg on bytes, which it must recognise by their content. */
function ffmpeg(bytes, args, inputArgs = []) {
  const path = join(folder, 'input');
  writeFileSync(path, bytes);
  const { status, stdout, stderr } = spawnSync(
    'ffmpeg',
    ['-hide_banner', '-nostats', ...inputArgs, '-i', path, ...args, '-'],
    { maxBuffer: 2 ** 28 },
  );
  return { status, log: stderr.toString(), samples: new Float32Array(new Uint8Array(stdout).buffer) };
}

function measure(bytes) {
  const { status, log, samples } = ffmpeg(
    bytes,
    ['-af', 'ebur128=peak=true:framelog=verbose', '-f', 'f32le'],
    ['-err_detect', 'crccheck+explode'],
  );
  expect(status).toBe(0);
  return {
    log,
    samples,
    loudness: Number(/I: +(\S+) LUFS/.exec(log)[1]),
    truePeak: Number(/Peak: +(\S+) dBFS/.exec(log)[1]),
  };
}

function correlation(a, b) {
  let [ab, aa, bb] = [0, 0, 0];
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    ab += a[index] * b[index];
    aa += a[index] * a[index];
    bb += b[index] * b[index];
  }
  return ab / Math.sqrt(aa * bb);
}

const TAGS = { title: '着メロ "1" = 😀', artist: 'Zoë', comment: 'A comment' };
const TUNE = songOf(
  Array.from({ length: 12 }, (_, beat) => [
    note(beat * 250, 60 + ((beat * 7) % 12), 240),
    note(beat * 250, beat % 2 ? 38 : 36, 50, { part: 1 }),
  ]).flat(),
  { instruments: [gmInstrument(4), gmInstrument(0, 'drums')], metadata: TAGS },
);

describe('ffmpeg', () => {
  it.each([
    ['wav', 44100, 2],
    ['wav', 8000, 1],
    ['mp3', 44100, 2],
    ['mp3', 22050, 1],
    ['mp3', 8000, 2],
    ['opus', 48000, 2],
    ['opus', 16000, 1],
  ])(
    'decodes %s at %i Hz in %i channels to the exact length, in time, and reads its tags',
    async (format, rate, channels) => {
      const options = { rate, channels, duration: 2.345 };
      const { bytes } = await renderAudio(TUNE, { ...options, format });
      const { status, log, samples } = ffmpeg(
        bytes,
        ['-ar', String(rate), '-f', 'f32le'],
        ['-err_detect', 'crccheck+explode'],
      );
      expect(status).toBe(0);
      expect(samples.length).toBe(Math.round(2.345 * rate) * channels);
      for (const text of Object.values(TAGS)) expect(log).toContain(`: ${text}\n`);
      const [source] = (await renderPcm(TUNE, options)).channels;
      expect(
        correlation(
          samples.filter((_, index) => index % channels === 0),
          source,
        ),
      ).toBeGreaterThan(0.9);
    },
  );

  const wild = corpusFiles().filter(
    ({ origin, expect, notes }) => origin === 'wild' && expect === 'reads' && notes > 20,
  );
  it.each(sampleOf(wild, 1).map((file, index) => [file.file, ['wav', 'mp3', 'opus'][index % 3], file]))(
    'measures a preview of %s as %s at -16 LUFS, with the true peak under -1 dB',
    async (_, format, file) => {
      const result = await renderAudio(readSong(file.read()), { format, excerpt: true, duration: 8 });
      const { loudness, truePeak } = measure(result.bytes);
      expect(Math.abs(loudness + 16)).toBeLessThanOrEqual(1);
      expect(Math.abs(loudness - result.loudness)).toBeLessThanOrEqual(1);
      expect(truePeak).toBeLessThan(-1);
    },
  );

  // ffmpeg gives the first wave of an audio track and knows nothing of its sequence; each wild file plays just that.
  const audioOnly = corpusFiles().filter(({ kind, origin }) => kind === 'audio-only' && origin === 'wild');
  it.each(audioOnly.map((file) => [file.file, file]))('decodes %s as we play it', async (_, file) => {
    // The limiter that brings a quiet recording to -16 LUFS changes its shape, so decoding is compared without it.
    const song = readSong(file.read());
    const { bytes } = await renderAudio(song, { channels: 1, normalize: false, trim: true });
    const [ours, wave] = [bytes, file.read()].map((input) => ffmpeg(input, ['-f', 'f32le']).samples);
    // The chip interpolates along straight lines, which ffmpeg's resampler does not.
    const theirs = Float32Array.from(ours, (_, frame) => {
      const at = (frame * song.clips[0].wave.sampleRate) / 44100;
      const [before = 0, after = 0] = wave.subarray(Math.floor(at), Math.floor(at) + 2);
      return before + (after - before) * (at % 1);
    });
    expect(correlation(ours, theirs)).toBeGreaterThan(0.99);
  });
});

describe('an MP3 wave in a song', () => {
  it('plays as ffmpeg decodes it', async () => {
    const { bytes } = await renderAudio(TUNE, {
      format: 'mp3',
      rate: 22050,
      channels: 1,
      duration: 1,
      tags: { title: '' },
    });
    const wave = { sampleRate: 22050, channels: 1, frames: 0, data: { coding: 'mp3', bytes } };
    const song = songOf([event(0, EventKind.Clip, 0, { data2: 127, duration: 1000 })], { clips: [{ wave }] });
    const [ours] = (await renderPcm(song, { channels: 1 })).channels;
    expect(correlation(ours, ffmpeg(bytes, ['-ar', '44100', '-f', 'f32le']).samples)).toBeGreaterThan(0.99);
  });
});
