import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { SHORT_LIVED_FLAGS } from '../support/short-lived.mjs';

const BIN = fileURLToPath(new URL('../../bin/carillon.js', import.meta.url));
const [MIDI, SMAF, XMF, KARAOKE] = ['ode-to-joy.mid', 'greensleeves.mmf', 'westminster-quarters.mxmf', 'sakura.mid'];

describe('the file commands', () => {
  let folder;
  const read = (name) => readFileSync(join(folder, name));
  const carillon = (...args) =>
    spawnSync(process.execPath, [...SHORT_LIVED_FLAGS, BIN, ...args], { cwd: folder, encoding: 'utf8' });
  const json = (...args) => {
    const { status, stdout } = carillon(...args, '--json');
    return {
      status,
      lines: stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    };
  };

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'carillon-cli-'));
    cpSync(fileURLToPath(new URL('../../samples', import.meta.url)), folder, { recursive: true });
    writeFileSync(join(folder, 'empty.mid'), '');
  });

  afterAll(() => rmSync(folder, { recursive: true }));

  it('inspects by content, and goes on after a bad file', () => {
    cpSync(join(folder, SMAF), join(folder, 'misnamed.mid'));
    const { status, lines } = json('inspect', 'empty.mid', 'absent.mid', 'misnamed.mid', XMF, KARAOKE);
    expect(status).toBe(1);
    expect(lines).toMatchObject([
      { file: 'empty.mid', ok: false, error: { code: 'empty-file' } },
      { file: 'absent.mid', ok: false, error: { code: 'file-unreadable' } },
      { ok: true, format: 'smaf', metadata: { title: 'Greensleeves' }, diagnostics: [] },
      { ok: true, format: 'xmf', noteCount: 16 },
      { ok: true, format: 'smf', metadata: { title: 'さくらさくら' } },
    ]);
  });

  it("keeps a file's control characters away from the terminal", () => {
    carillon('convert', MIDI, '--to', 'smf', '--title', 'a\x1b[2Jb', '-o', 'hostile.mid');
    const { stdout } = carillon('inspect', 'hostile.mid', '--tree', '--events');
    expect(stdout).toContain('[2Jb');
    expect(stdout).not.toContain('\x1b');
  });

  it('fails a file under a profile with a remedy, and passes its conversion', () => {
    const before = json('validate', MIDI, '--profile', 'gm-lite');
    expect(before).toMatchObject({ status: 1, lines: [{ ok: false, profile: 'gm-lite' }] });
    expect(before.lines[0].diagnostics[0]).toMatchObject({
      rule: expect.any(String),
      place: expect.any(String),
      remedy: expect.any(String),
    });
    expect(json('convert', MIDI, '--to', 'gm-lite', '-o', 'lite.mid').lines[0].bytes).toBe(read('lite.mid').length);
    expect(carillon('validate', 'lite.mid', '--profile', 'gm-lite').status).toBe(0);
  });

  it('names results after their inputs, and overwrites neither an input nor another result', () => {
    mkdirSync(join(folder, 'other'));
    cpSync(join(folder, SMAF), join(folder, 'other/ODE-TO-JOY.mmf'));
    expect(carillon('convert', MIDI, 'empty.mid', 'other/ODE-TO-JOY.mmf', '--to', 'xmf', '--out', 'made').status).toBe(
      1,
    );
    expect(readdirSync(join(folder, 'made')).sort()).toEqual(['ODE-TO-JOY-2.xmf', 'ode-to-joy.xmf']);
    const original = read(MIDI);
    expect(json('convert', MIDI, '--to', 'smf0', '--out', '.').lines[0].error.code).toBe('output-is-input');
    expect(read(MIDI)).toEqual(original);
  });

  it('renders stereo at 44.1 kHz, with the same bytes on one thread and on two', () => {
    const { status, lines } = json('render', MIDI, SMAF, '--duration', '2', '--out', 'one', '--jobs', '1');
    expect(status).toBe(0);
    expect(lines[0]).toMatchObject({ ok: true, output: 'one/ode-to-joy.wav', durationMs: 2000 });
    expect(lines[0].peak).toBeGreaterThan(0.1);
    const wav = read('one/ode-to-joy.wav');
    expect([wav.readUInt16LE(22), wav.readUInt32LE(24)]).toEqual([2, 44_100]);
    expect(carillon('render', MIDI, SMAF, '--duration', '2', '--out', 'two', '--jobs', '2').stderr).toBe('');
    for (const name of ['ode-to-joy.wav', 'greensleeves.wav'])
      expect(read(`two/${name}`).equals(read(`one/${name}`))).toBe(true);
  });

  it("takes the audio format from the output's name, and writes peaks beside it", () => {
    carillon('render', XMF, '--duration', '1', '-o', 'bells.opus', '--peaks');
    expect(read('bells.opus').toString('latin1', 0, 4)).toBe('OggS');
    expect(Math.max(...JSON.parse(read('bells.peaks.json')).data)).toBeGreaterThan(10);
  });

  it('writes a frame, a thumbnail and lyrics', () => {
    carillon('render', KARAOKE, '--frame', '3', '--scale', '2', '-o', 'frame.png');
    carillon('render', KARAOKE, '--thumbnail', '-o', 'roll.png');
    carillon('render', KARAOKE, '--lyrics', 'vtt', '--out', 'words');
    expect(['frame.png', 'roll.png'].map((name) => read(name).readUInt32BE(16))).toEqual([480, 320]);
    expect(read('words/sakura.vtt').toString()).toContain('<ruby>空<rt>そら</rt></ruby>');
  });

  it.each([
    [['convert', MIDI, '-o', 'x'], '--to'],
    [['convert', MIDI, '--to', 'mp4', '-o', 'x'], 'smaf-ma3'],
    [['convert', MIDI, '--to', 'smaf'], '--out'],
    [['render', MIDI, SMAF, '-o', 'x.wav'], 'one input'],
    [['render', MIDI, '-o', 'x.wma'], '.wma'],
    [['render', MIDI, '--rate', '1', '-o', 'x.wav'], 'rate'],
    [['inspect', MIDI, '--encoding', 'klingon'], 'klingon'],
  ])('exits with 2 on %j', (args, hint) => {
    expect(carillon(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(hint) });
  });
});
