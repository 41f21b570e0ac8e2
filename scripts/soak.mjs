// Uploads, converts and previews on loopback while another tenant floods the service and the worker is killed again
// and again. Fails on anything lost, any 500, and memory that is too high or growing. Linux only: memory is read
// from /proc.
import { readFileSync } from 'node:fs';
import { register } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { loadSettings, openStore } from '#platform';

register('../test/support/typescript-hooks.mjs', import.meta.url);
const { startStack, waitFor } = await import('../test/support/stack.js');
const { flood, FLOODS } = await import('../test/support/floods.js');
const { newTenant } = await import('../test/support/imports.js');
const { Traffic } = await import('../test/services/support/traffic.js');
const { breachesOfThePromise } = await import('../test/services/support/invariants.js');

const LIMIT_MB = { api: 300, worker: 800 };
/** How much higher memory may be in the last quarter of the run than in the second. The first is warm-up. */
const FLAT_RATIO = 1.15;
/** Thirty seconds of music. */
const NOTES = 240;

/** Inputs at the limits are left out: each may take a job's whole memory, which is more than the bound leaves. */
const SOAK_FLOODS = Object.entries(FLOODS).flatMap(([name, round]) => (name === 'inputs at the limits' ? [] : round));
const FLOOD_ROUND_MS = 7000;

function readOptions() {
  const options = { seconds: { type: 'string', default: '600' }, 'kill-every': { type: 'string', default: '30' } };
  const { values } = parseArgs({ options });
  const [seconds, killEvery] = [Number(values.seconds), Number(values['kill-every'])];
  if (seconds >= 8 && killEvery >= 1) return { seconds, killEvery };
  console.error('Usage: npm run soak -- [--seconds 600] [--kill-every 30]');
  process.exit(2);
}

/** Resident memory now and at its highest, in MB; undefined for a process that is gone. */
function memoryOf(pid) {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    const [now, peak] = [/VmRSS:\s*(\d+)/, /VmHWM:\s*(\d+)/].map((field) => (field.exec(status)[1] * 1024) / 1e6);
    return { now, peak };
  } catch {
    return undefined;
  }
}

function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Samples memory each second, and kills the worker on schedule. `serve` starts it again. */
async function watch(stack, traffic, { seconds, killEvery }) {
  const samples = { api: [], worker: [] };
  const start = Date.now();
  let kills = 0;
  for (let second = 1; second <= seconds; second++) {
    await sleep(start + second * 1000 - Date.now());
    const pids = { api: stack.started('api').at(-1).pid, worker: stack.started('worker').at(-1).pid };
    const memory = { api: memoryOf(pids.api), worker: memoryOf(pids.worker) };
    for (const role of Object.keys(samples)) {
      if (memory[role]) samples[role].push({ quarter: Math.ceil((4 * second) / seconds), ...memory[role] });
    }
    if (second < (kills + 1) * killEvery || !memory.worker) continue;
    process.kill(pids.worker, 'SIGKILL');
    kills++;
    const sizes = `API ${memory.api?.now.toFixed()} MB, worker ${memory.worker.now.toFixed()} MB`;
    console.log(`${second} s: ${traffic.accepted.length} tones, ${sizes}; worker killed`);
  }
  return samples;
}

function judgeMemory(role, samples) {
  const peak = Math.max(...samples.map((sample) => sample.peak));
  const [early, late] = [2, 4].map((n) => median(samples.filter(({ quarter }) => quarter === n).map(({ now }) => now)));
  console.log(
    `${role}: peak ${peak.toFixed()} MB; median ${early?.toFixed()} MB in the second quarter, ${late?.toFixed()} MB in the last`,
  );
  return [
    ...(peak < LIMIT_MB[role] ? [] : [`The ${role} went past ${LIMIT_MB[role]} MB`]),
    ...(late <= early * FLAT_RATIO ? [] : [`The ${role}'s memory is not flat`]),
  ];
}

async function soak(stack, options) {
  const traffic = new Traffic(stack, 1, NOTES)
    .keep('upload', 700)
    .keep('convert', 300)
    .keep('preview', 300)
    .keep('download', 100);
  const stopFlood = flood(await newTenant(stack), SOAK_FLOODS, FLOOD_ROUND_MS);
  const samples = await watch(stack, traffic, options).finally(() => Promise.all([stopFlood(), traffic.stop()]));

  const sql = stack.sql.bind(stack);
  const isDrained = async () => (await sql(`SELECT FROM tones WHERE status = 'processing'`)).length === 0;
  // Whatever is left after the wait is reported below.
  await waitFor(isDrained, 'the last tones', 300_000).catch(() => undefined);

  const { accepted, answers, verifiedDownloads, wrongs } = traffic;
  console.log(
    `${accepted.length} tones accepted, ${verifiedDownloads} downloads verified; answers: ${JSON.stringify(answers)}`,
  );
  return [
    ...wrongs,
    ...(await breachesOfThePromise(sql, await openStore(loadSettings(stack.env)), accepted)),
    ...(verifiedDownloads > 0 ? [] : ['Nothing was ever served']),
    ...stack
      .logs()
      .flatMap((line) => (line.msg === 'Request failed' ? `A request met a fault: ${JSON.stringify(line)}` : [])),
    ...(answers.lost || stack.started('api').length > 1 ? ['The API dropped connections'] : []),
    ...Object.entries(samples).flatMap(([role, ofRole]) => judgeMemory(role, ofRole)),
  ];
}

const options = readOptions();
const stack = await startStack({ embedded: true, env: { CARILLON_WORKER_THREADS: '2' } });
const failures = await soak(stack, options).finally(() => stack.stop());
console.log(
  failures.length === 0 ? 'Passed: nothing lost, no 500, flat memory' : `Failed:\n${failures.slice(0, 50).join('\n')}`,
);
process.exitCode = failures.length === 0 ? 0 : 1;
