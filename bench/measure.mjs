import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

export function median(values) {
  return percentile(values, 0.5);
}

export function percentile(values, fraction) {
  const sorted = values.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * fraction;
  const below = Math.floor(position);
  return sorted[below] + (sorted[Math.ceil(position)] - sorted[below]) * (position - below);
}

/** Of the programs that this process has started and seen end. Only Linux says, in hundredths. */
function childrenSeconds() {
  const fields = existsSync('/proc/self/stat') ? readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ') : [];
  return (Number(fields[13] ?? 0) + Number(fields[14] ?? 0)) / 100;
}

/** CPU seconds that this process, with its threads and the programs that it runs, spends on `work`. */
export async function cpuSeconds(work) {
  const [before, childrenBefore] = [process.cpuUsage(), childrenSeconds()];
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6 + childrenSeconds() - childrenBefore;
}

export async function wallSeconds(work) {
  const before = performance.now();
  await work();
  return (performance.now() - before) / 1000;
}

/** CPU seconds of a whole command, start-up included. */
export function commandCpuSeconds(command, args) {
  const script = 'TIMEFORMAT="%3U %3S"; time "$@" >/dev/null 2>&1';
  const result = spawnSync('bash', ['-c', script, 'bash', command, ...args], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C' },
  });
  if (result.status !== 0) throw new Error(`${command} failed with status ${result.status}`);
  const [user, system] = result.stderr.trim().split(' ').map(Number);
  return user + system;
}

export function isInstalled(command) {
  return spawnSync('sh', ['-c', 'command -v "$1"', 'sh', command]).status === 0;
}

/** Runs each contender in turn, `rounds` times over, so that drift hits all alike. Gives each one's median. */
export async function interleave(contenders, rounds = 5) {
  const results = Object.keys(contenders).map((name) => [name, []]);
  for (let round = 0; round < rounds; round++) {
    for (const [name, values] of results) values.push(await contenders[name]());
  }
  return Object.fromEntries(results.map(([name, values]) => [name, median(values)]));
}
