import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from '@jest/globals';
import { parseFile, playingTimeMs, readSong } from '#formats';
import { convert, validate } from '#transcode';
import { corpusFiles, sampleOf, WHOLE_CORPUS } from '../support/corpus.js';

/** In CI only short songs are taken, as each is rendered whole. */
const LONGEST_MS = WHOLE_CORPUS ? Infinity : 20_000;

const folder = mkdtempSync(join(tmpdir(), 'carillon-ffmpeg-smaf-'));
const path = join(folder, 'tone.mmf');
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const ffmpeg = (...options) => execFileSync('ffmpeg', ['-v', 'error', '-y', ...options], { maxBuffer: 2 ** 26 });

function decodedByFfmpeg(bytes) {
  writeFileSync(path, bytes);
  return new Int16Array(new Uint8Array(ffmpeg('-i', path, '-f', 's16le', '-')).buffer);
}

/** Of the differences between samples: FFmpeg rounds its steps otherwise than the chip, and so drifts slowly. */
function correlation(a, b) {
  let [ab, aa, bb] = [0, 1, 1];
  for (let at = 1; at < a.length; at++) {
    const [x, y] = [a[at] - a[at - 1], b[at] - b[at - 1]];
    [ab, aa, bb] = [ab + x * y, aa + x * x, bb + y * y];
  }
  return ab / Math.sqrt(aa * bb);
}

it(
  'FFmpeg decodes every smaf-audio file to the samples that we do',
  async () => {
    const wild = corpusFiles().filter((row) => row.origin === 'wild' && row.expect === 'reads' && row.format !== 'dls');
    const problems = [];
    let compared = 0;
    for (const row of sampleOf(
      wild.filter(({ durationMs = 0 }) => durationMs <= LONGEST_MS),
      1,
    )) {
      const source = parseFile(row.read());
      if (playingTimeMs(source.song) > LONGEST_MS) continue;
      const result = await convert(source, 'smaf-audio').catch((error) => {
        if (!['nothing-to-convert', 'limit-render-length'].includes(error.code)) throw error;
      });
      if (!result) continue;
      const [ours, theirs] = [readSong(result.bytes).clips[0].wave.data.samples, decodedByFfmpeg(result.bytes)];
      if (!validate(result.bytes, 'smaf-audio').ok) problems.push(`${row.file} fails its profile`);
      if (theirs.length !== ours.length || correlation(ours, theirs) < 0.99)
        problems.push(`${row.file} decodes differently`);
      compared++;
    }
    expect(problems).toEqual([]);
    expect(compared).toBeGreaterThan(4);
  },
  WHOLE_CORPUS ? 3_600_000 : 120_000,
);

it('reads what FFmpeg writes, which has no CRC, and makes it fit for a handset', async () => {
  ffmpeg('-f', 'lavfi', '-i', 'sine=frequency=440:duration=1:sample_rate=8000', path);
  const bytes = new Uint8Array(readFileSync(path));
  const { song, diagnostics } = parseFile(bytes);
  expect(diagnostics.map(({ code }) => code)).toContain('smaf-crc-missing');
  expect(song.metadata.vendor).toMatch(/^Lav/);
  expect(correlation(song.clips[0].wave.data.samples, decodedByFfmpeg(bytes))).toBeGreaterThan(0.99);
  expect(validate(bytes, 'smaf-audio').ok).toBe(false);
  expect(validate((await convert(bytes, 'smaf-audio')).bytes, 'smaf-audio').ok).toBe(true);
});
