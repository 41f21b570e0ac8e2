import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { shortTone, zipOf } from '../support/imports.js';
import { ROOT } from '../support/processes.js';
import { SHORT_LIVED_FLAGS } from '../support/short-lived.mjs';

const SMAF = readFileSync(join(ROOT, 'samples/greensleeves.mmf'));
const tone = (notes) => Buffer.from(shortTone(1, { notes }));

describe('the file commands on folders and archives', () => {
  let folder;
  const write = (files) => {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content);
    }
  };
  const tree = (top) =>
    readdirSync(join(folder, top), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(join(folder, top), join(entry.parentPath, entry.name)))
      .sort();
  const carillon = (...args) => {
    const command = [join(ROOT, 'bin/carillon.js'), ...args, '--json'];
    const { status, stdout, stderr } = spawnSync(process.execPath, [...SHORT_LIVED_FLAGS, ...command], {
      cwd: folder,
      encoding: 'utf8',
    });
    return { status, stderr, lines: (stdout.match(/.+/g) ?? []).map((line) => JSON.parse(line)) };
  };

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'carillon-folders-'));
    const game = zipOf({
      'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0',
      'res/s': Buffer.concat([Buffer.of(0, 2), tone(3), tone(4)]),
    });
    write({
      'phone/Ring.mid': tone(1),
      'phone/ring.dat': tone(2),
      'phone/photo.jpg': Buffer.of(0xff, 0xd8, 0xff, 0xe0),
      'phone/empty.mid': '',
      'phone/old/backup.zip': zipOf({ 'games/snake.jar': game, 'green.mmf': SMAF }),
      'phone/old/list.txt': 'One:d=4,o=5,b=120:c,d,e,f,g\nTwo:d=4,o=5,b=100:g,a,b,c6,c,d\n',
    });
    symlinkSync('..', join(folder, 'phone/old/loop'), 'junction');
  });

  afterAll(() => rmSync(folder, { recursive: true }));

  it('finds every tone by content, and counts the other files', () => {
    const { status, lines, stderr } = carillon('inspect', 'phone');
    expect(lines.map(({ file, noteCount }) => [file, noteCount])).toEqual([
      ['phone/Ring.mid', 1],
      ['phone/old/backup.zip/games/snake.jar/res/s#1', 3],
      ['phone/old/backup.zip/games/snake.jar/res/s#2', 4],
      ['phone/old/backup.zip/green.mmf', 82],
      ['phone/old/list.txt#1', 5],
      ['phone/old/list.txt#2', 6],
      ['phone/ring.dat', 2],
    ]);
    expect(stderr).toMatch(/^phone\/empty.mid: passed over.*\n7 done, 0 failed; 4 other files passed over/);
    expect(status).toBe(0);
  });

  it('keeps the tree, and resumes without touching what is there', () => {
    const results = ['Ring', 'old/backup/games/snake/res/s-1', 'old/backup/games/snake/res/s-2', 'old/backup/green']
      .concat('old/list-1', 'old/list-2', 'ring-2')
      .map((name) => `${name}.mid`);
    expect(carillon('convert', 'phone', '--to', 'smf', '--out', 'phone/out', '--jobs', '2').status).toBe(0);
    expect(tree('phone/out')).toEqual(results);

    rmSync(join(folder, 'phone/out/ring-2.mid'));
    write({ 'phone/out/Ring.mid': 'mine', 'phone/out/.carillon-99999999-0.part': 'half' });
    const { lines, stderr } = carillon('convert', 'phone', '--to', 'smf', '--out', 'phone/out', '--no-clobber');
    expect(lines.filter(({ kept }) => !kept)).toMatchObject([{ file: 'phone/ring.dat', ok: true }]);
    expect(stderr).toContain('1 done, 0 failed, 6 already there');
    expect(tree('phone/out')).toEqual(results);
    expect(readFileSync(join(folder, 'phone/out/Ring.mid'), 'utf8')).toBe('mine');
    expect(readFileSync(join(folder, 'phone/out/ring-2.mid'))).toEqual(tone(2));
  });

  it('overwrites no input when results go beside them, and makes no copies on a second run', () => {
    write({ 'mixed/a.dat': tone(1), 'mixed/a.mid': tone(2), 'mixed/b.dat': tone(3) });
    const first = carillon('convert', 'mixed', '--to', 'smf', '--out', 'mixed');
    expect(first.lines.map(({ error }) => error?.code)).toEqual(['output-is-input', 'output-is-input', undefined]);
    carillon('convert', 'mixed', '--to', 'smf', '--out', 'mixed', '--no-clobber');
    expect(tree('mixed')).toEqual(['a.dat', 'a.mid', 'b.dat', 'b.mid']);
    expect(readFileSync(join(folder, 'mixed/a.mid'))).toEqual(tone(2));
  });

  it('names what is wrong in an archive, writes nothing outside, and goes on', () => {
    const entries = [
      { name: '../escape.mid', content: tone(1) },
      { name: 'damaged.mid', content: tone(1), crc: 1 },
      { name: 'good.mid', content: tone(1) },
    ];
    write({ 'bad.zip': zipOf(entries), 'cut.zip': zipOf(entries).subarray(0, 60), 'none/readme.txt': 'Hello' });
    const { status, lines } = carillon('convert', 'bad.zip', 'cut.zip', 'none', '--to', 'smf', '--out', 'safe/out');
    const codes = ['import-unsafe-path', 'import-unreadable-entry', undefined, 'import-not-zip', 'no-tones'];
    expect(lines.map(({ error }) => error?.code)).toEqual(codes);
    expect(tree('safe')).toEqual(['out/bad/good.mid']);
    expect(status).toBe(1);
  });

  it('takes -o for an archive of one tone, and not of several', () => {
    write({ 'one.zip': zipOf({ 'a.mid': tone(1), 'readme.txt': 'Hello' }) });
    expect(carillon('convert', 'one.zip', '--to', 'smf', '-o', 'one.mid').status).toBe(0);
    const several = carillon('convert', 'phone/old/backup.zip', '--to', 'smf', '-o', 'several.mid');
    expect([several.status, readdirSync(folder).includes('several.mid')]).toEqual([2, false]);
  });

  // Other systems refuse a name that is not Unicode.
  (process.platform === 'linux' ? it : it.skip)("reads names in an old phone's code page", () => {
    mkdirSync(join(folder, 'card'));
    const name = Buffer.from('9285904d8381838d83668342', 'hex');
    writeFileSync(Buffer.concat([Buffer.from(join(folder, 'card/')), name, Buffer.from('.mid')]), tone(1));
    expect(carillon('inspect', 'card').lines).toMatchObject([{ file: 'card/着信メロディ.mid', ok: true }]);
  });
});
