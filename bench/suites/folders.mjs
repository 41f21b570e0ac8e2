// One `carillon convert` of a folder. The process reports its own CPU time and peak memory as it ends.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { shortTone } from '../support/importing.mjs';

const CARILLON = fileURLToPath(new URL('../../bin/carillon.js', import.meta.url));
const REPORT = `process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())))`;

function convertFolder(count) {
  const folder = mkdtempSync(join(tmpdir(), 'carillon-bench-'));
  try {
    mkdirSync(join(folder, 'in'));
    for (let index = 0; index < count; index++) {
      writeFileSync(join(folder, 'in', `${index}.mid`), shortTone(index, { notes: 40 }));
    }
    const command = ['--import', `data:text/javascript,${REPORT}`, CARILLON, 'convert', 'in', '--to', 'smaf-ma3'];
    const options = { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'], encoding: 'utf8' };
    const { stderr } = spawnSync(process.execPath, [...command, '--out', 'out'], options);
    if (!stderr.includes(`${count} done, 0 failed`)) throw new Error(stderr);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split('\n').at(-1));
    return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS * 1.024e-3 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export default function* folders() {
  const [few, many] = [convertFolder(1000), convertFolder(10_000)];
  const row = (work, measure, unit, atMost) => ({
    work,
    against: '1,000 files',
    ours: `${many[measure].toFixed(1)} ${unit}`,
    peer: `${few[measure].toFixed(1)} ${unit}`,
    ratio: many[measure] / few[measure],
    atMost,
  });
  yield row('Converting a folder of 10,000 small files, CPU time', 'seconds', 's', 11);
  yield row('The same, peak memory', 'megabytes', 'MB', 1.3);
}
