// `npm run fuzz [-- --seed N --runs N]`: mutates the samples, in every target's form, and feeds them to the readers.
// A reader may return or throw FormatError. Anything else, or no answer, is saved under .cache/fuzz and fails the run.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { describeFile, FormatError, parseFile, readSong } from '#formats';
import { AUDIO_FORMATS, renderAudio } from '#render';
import { convert, TARGET_INFO, TARGET_NAMES } from '#transcode';
import { root, writeOutput } from './build/files.mjs';
import { mutate } from './fuzz/mutate.mjs';
import { unwrittenForms } from './fuzz/unwritten-forms.mjs';

const HANG_MS = 30_000;
const HEAP_MEGABYTES = 300;

async function seedFiles() {
  const folder = join(root, 'samples');
  const samples = readdirSync(folder).map((name) => new Uint8Array(readFileSync(join(folder, name))));
  const seeds = [...samples, ...unwrittenForms(samples[0])];
  for (const sample of samples) {
    for (const target of TARGET_NAMES.filter((name) => TARGET_INFO[name].kind !== 'recording')) {
      const { bytes } = await convert(sample, target);
      // One byte less than the plain result brings in Huffman coding and zlib.
      const smaller = await convert(sample, target, { maxBytes: bytes.length - 1 }).catch(() => undefined);
      seeds.push(bytes, ...(smaller ? [smaller.bytes] : []));
    }
  }
  const brief = { duration: 0.3, channels: 1, tags: { title: 'Seed' } };
  for (const format of AUDIO_FORMATS) seeds.push((await renderAudio(readSong(samples[0]), { ...brief, format })).bytes);
  return seeds;
}

function caseOf(seeds, seed, run) {
  return mutate(seeds[run % seeds.length], seeds, seed * 1_000_003 + run);
}

/** Everything that a reader offers, with what it writes read again. */
function exercise(bytes) {
  const file = parseFile(bytes);
  JSON.stringify(describeFile(file, { tree: true, events: true, notes: true }));
  parseFile(file.format.write(file.document));
}

function runCases({ seeds, seed, runs, progress }) {
  const failures = [];
  let refused = 0;
  for (let run = 0; run < runs; run++) {
    Atomics.store(progress, 0, run);
    try {
      exercise(caseOf(seeds, seed, run));
    } catch (error) {
      if (error instanceof FormatError) refused++;
      else failures.push({ run, reason: error.stack });
    }
  }
  parentPort.postMessage({ refused, failures });
}

/** Runs the cases on a thread, so that a hang or a memory blow-up is caught and traced to its case. */
async function supervise(job) {
  const progress = new Int32Array(new SharedArrayBuffer(4));
  const resourceLimits = { maxOldGenerationSizeMb: HEAP_MEGABYTES };
  const worker = new Worker(new URL(import.meta.url), { workerData: { ...job, progress }, resourceLimits });
  let watchdog;
  const outcome = await new Promise((resolve) => {
    const stop = (reason) => resolve({ refused: 0, failures: [{ run: Atomics.load(progress, 0), reason }] });
    let seen = -1;
    watchdog = setInterval(() => (seen === progress[0] ? stop('no answer') : (seen = progress[0])), HANG_MS);
    worker.on('message', resolve).on('error', (error) => stop(error.message));
  });
  clearInterval(watchdog);
  await worker.terminate();
  return outcome;
}

async function main() {
  const options = { seed: { type: 'string', default: '1' }, runs: { type: 'string', default: '20000' } };
  const { values } = parseArgs({ options });
  const job = { seeds: await seedFiles(), seed: Number(values.seed), runs: Number(values.runs) };
  const { refused, failures } = await supervise(job);
  const byPlace = new Map(failures.map((failure) => [failure.reason.split('\n')[1] ?? failure.reason, failure]));
  for (const { run, reason } of byPlace.values()) {
    const file = join(root, '.cache/fuzz', `seed-${job.seed}-run-${run}.bin`);
    writeOutput(file, caseOf(job.seeds, job.seed, run));
    console.error(`${file}\n${reason}\n`);
  }
  console.log(`${job.runs} mutations of ${job.seeds.length} files: ${refused} refused, ${failures.length} faults`);
  process.exitCode = failures.length > 0 ? 1 : 0;
}

if (isMainThread) await main();
else runCases(workerData);
