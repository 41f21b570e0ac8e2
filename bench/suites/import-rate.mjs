// Every sixth file of the corpus, or all of them with CORPUS_ALL=1. The CLI makes what an import makes: the tenant's
// targets and an MP3 excerpt. Only the import also stores, fingerprints and indexes.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { wallSeconds } from '../measure.mjs';
import {
  corpusFiles,
  cpuSecondsOf,
  importToEnd,
  runCarillon,
  startStack,
  WHOLE_CORPUS,
  zipOf,
} from '../support/importing.mjs';

export const slow = true;

const THREADS = String(availableParallelism());

async function measureImport(files, { previews, command } = {}) {
  const zip = zipOf(files.map(({ file, read }) => ({ name: file, content: read() })));
  const stack = await startStack({ env: { CARILLON_WORKER_THREADS: THREADS }, command });
  try {
    if (previews) await stack.json('/v1/tenant', { method: 'PATCH', json: { previews } });
    const { targets } = await stack.json('/v1/tenant');
    await stack.json('/v1/inspect', { body: files.find(({ format }) => format === 'smf').read() });
    const before = cpuSecondsOf(stack);
    let counts;
    const seconds = await wallSeconds(async () => (counts = await importToEnd(stack, zip)));
    const cpu = Object.entries(cpuSecondsOf(stack)).map(([part, used]) => [part, used - before[part]]);
    return { targets, counts, seconds, cpu, again: await wallSeconds(() => importToEnd(stack, zip)) };
  } finally {
    await stack.stop();
  }
}

async function measureCli(files, targets) {
  const folder = mkdtempSync(join(tmpdir(), 'carillon-bench-'));
  try {
    mkdirSync(join(folder, 'in'));
    const paths = files.map(({ file }, index) => join(folder, 'in', `${index}-${basename(file)}`));
    files.forEach((file, index) => writeFileSync(paths[index], file.read()));
    const commands = [
      ...targets.map((target) => ['convert', '--to', target]),
      ['render', '--format', 'mp3', '--excerpt'],
    ];
    return await wallSeconds(async () => {
      for (const command of commands) {
        const out = join(folder, command[2]);
        const { stdout, stderr } = await runCarillon([...command, '--json', '--jobs', THREADS, '--out', out, ...paths]);
        if (stdout.trim().split('\n').length !== files.length)
          throw new Error(`carillon ${command[0]} failed: ${stderr}`);
      }
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export default async function* () {
  const files = corpusFiles().filter((_, index) => WHOLE_CORPUS || index % 6 === 0);
  const { targets, counts, seconds, cpu, again } = await measureImport(files);
  const cli = await measureCli(files, targets);
  const rate = (time) => `${(files.length / time).toFixed(1)} files/s`;
  yield {
    work: `Importing ${files.length} corpus files (${counts.ready} ready) as ${targets.join(', ')} and an MP3, wall time`,
    against: `the CLI doing the same on ${THREADS} threads`,
    ours: rate(seconds),
    peer: rate(cli),
    ratio: cli / seconds,
    atLeast: 0.7,
  };
  const release = process.env.BENCH_RELEASE;
  const before = release
    ? (await measureImport(files, { command: join(release, 'bin/carillon.js') })).seconds
    : seconds;
  const withOpus = (await measureImport(files, { previews: ['opus'] })).seconds;
  yield {
    work: 'The same with Opus previews',
    against: `the default import${release ? ' of BENCH_RELEASE' : ''}`,
    ours: rate(withOpus),
    peer: rate(before),
    ratio: before / withOpus,
    atLeast: 2,
  };
  const each = (used) => `${((1000 * used) / files.length).toFixed(0)} ms`;
  yield {
    work: 'CPU time of one tone',
    against: '',
    ours: cpu.map(([part, used]) => `${part} ${each(used)}`).join(', '),
    peer: '',
  };
  yield {
    work: 'Importing them again',
    against: 'the first time',
    ours: rate(again),
    peer: rate(seconds),
    ratio: seconds / again,
  };
}
