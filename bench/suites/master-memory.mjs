// Peak memory of one command on a FLAC master of ten minutes, against one of a minute. Noise keeps the files large.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../../scripts/build/files.mjs';

export const slow = true;

const REPORT = `data:text/javascript,import {isMainThread} from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

const COMMANDS = [
  ['convert', '--to', 'm4r'],
  ['convert', '--to', 'android-ogg', '--find-chorus'],
  ['convert', '--to', 'smaf-ma3'],
  ['render', '--format', 'opus'],
  ['render', '--format', 'flac'],
];

function makeMaster(path, seconds) {
  const noise = (seed) => ['-f', 'lavfi', '-i', `anoisesrc=d=${seconds}:c=pink:r=44100:a=0.3:seed=${seed}`];
  execFileSync('ffmpeg', [
    '-v',
    'error',
    ...noise(1),
    ...noise(2),
    '-filter_complex',
    'amerge',
    '-sample_fmt',
    's16',
    path,
  ]);
}

function peakMegabytes([command, ...options], file, output) {
  const args = ['--import', REPORT, join(root, 'bin/carillon.js'), command, file, ...options, '-o', output];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return Number(stderr.trim().split('\n').at(-1)) * 1.024e-3;
}

export default function* run() {
  const folder = mkdtempSync(join(tmpdir(), 'carillon-bench-'));
  try {
    const files = [60, 600].map((seconds) => join(folder, `${seconds}.flac`));
    files.forEach((file, index) => makeMaster(file, [60, 600][index]));
    for (const command of COMMANDS) {
      const [short, long] = files.map((file) => peakMegabytes(command, file, join(folder, 'out')));
      yield {
        work: `Peak memory of \`${command.join(' ')}\` on ten minutes of FLAC`,
        against: 'One minute',
        ours: `${long.toFixed(0)} MB`,
        peer: `${short.toFixed(0)} MB`,
        ratio: long / short,
        atMost: 1.3,
      };
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
