import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from '@jest/globals';
import { gmInstrument, notesOf, parseFile, playingTimeMs, readSong, songToSmf, writeSmf } from '#formats';
import { TARGET_INFO, TARGET_NAMES } from '#media';
import { convert, validate } from '#transcode';
import { note, songOf } from '../support/songs.js';
import { SHORT_LIVED_FLAGS } from '../support/short-lived.mjs';

const BIN = fileURLToPath(new URL('../../bin/carillon.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'carillon-edits-'));
const carillon = (line) =>
  spawnSync(process.execPath, [...SHORT_LIVED_FLAGS, BIN, ...line.split(' ')], { cwd: folder, encoding: 'utf8' });

const eighths = Array.from({ length: 720 }, (_, at) => [
  note(250 * at, (at >= 240 && at < 360 ? 72 : 60) + (at % 5), 200),
  note(250 * at, 42, 50, { part: 1 }),
  note(250 * at, 36, 200, { part: 2 }),
  note(250 * at, 50, 200, { part: 3 }),
]);
const THREE_MINUTES = writeSmf(
  songToSmf(
    songOf(eighths.flat(), {
      timing: { ticksPerQuarter: 500, tempos: [], metrical: true },
      instruments: [gmInstrument(73), gmInstrument(0, 'drums'), gmInstrument(33), gmInstrument(48)],
      marks: [{ tick: 60_000, kind: 'marker', name: 'Chorus' }],
    }),
  ),
);
writeFileSync(join(folder, 'song.mid'), THREE_MINUTES);
afterAll(() => rmSync(folder, { recursive: true }));

describe('edits', () => {
  const bass = notesOf(readSong(THREE_MINUTES)).find(({ key }) => key === 36).part;

  it('make 25 s of a chorus, transposed and without a part, into a small MA-3 tone in one command', () => {
    const edits = `--excerpt --duration 25 --transpose -2 --mute ${bass}`;
    const { stdout } = carillon(`convert song.mid --to smaf-ma3 -o tone.mmf ${edits} --max-bytes 20000 --json`);
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, startMs: 60_000 });
    const bytes = readFileSync(join(folder, 'tone.mmf'));
    const file = parseFile(bytes);
    expect([bytes.length < 20_000, validate(file, 'smaf-ma3').ok]).toEqual([true, true]);
    expect(playingTimeMs(file.song)).toBeCloseTo(25_000, -1);
    expect(new Set(notesOf(file.song).map(({ key }) => key))).toEqual(new Set([42, 48, 70, 71, 72, 73, 74]));
  });

  it.each(['--speed 0', '--transpose 1.5', '--loop-start 2 --loop-end 1', '--embed-bank'])(
    'take %s for wrong usage',
    (edit) => {
      expect(carillon(`convert song.mid --to smf -o wrong.mid ${edit}`).status).toBe(2);
    },
  );

  it('make the same 25 s into an iPhone ringtone in one command', () => {
    const edits = `--excerpt --duration 25 --transpose -2 --mute ${bass}`;
    const { stdout } = carillon(`convert song.mid --to m4r -o tone.m4r ${edits} --json`);
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, startMs: 60_000 });
    const file = parseFile(readFileSync(join(folder, 'tone.m4r')));
    expect([playingTimeMs(file.song), validate(file, 'm4r').diagnostics]).toEqual([25_000, []]);
  });

  // AMR needs ffmpeg.
  it.each(TARGET_NAMES.filter((name) => name !== 'amr'))('give a valid %s of the length asked for', async (target) => {
    const edits = { start: 60, duration: 2, loops: 2, speed: 1.25, fadeOut: 1, vibrate: [bass] };
    const file = parseFile((await convert(THREE_MINUTES, target, edits)).bytes);
    expect(validate(file, target).diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(Math.abs(playingTimeMs(file.song) - 4000)).toBeLessThan(TARGET_INFO[target].kind === 'melody' ? 200 : 60);
  });
});
