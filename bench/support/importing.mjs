import { readdirSync, readFileSync } from 'node:fs';
import { register } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';

register('../../test/support/typescript-hooks.mjs', import.meta.url);

export const { corpusFiles, WHOLE_CORPUS } = await import('../../test/support/corpus.js');
export const { newTenant, shortTone, zipOf } = await import('../../test/support/imports.js');
export const { runCarillon } = await import('../../test/support/processes.js');
export const { startStack } = await import('../../test/support/stack.js');

const TICKS_PER_SECOND = 100;

/** Uploads a ZIP and waits for its import, looking as often as `carillon import` does. */
export async function importToEnd(client, body) {
  let view = await client.json('/v1/imports', { body });
  while (view.status === 'running') view = await sleep(400).then(() => client.json(`/v1/imports/${view.id}`));
  if (view.status !== 'done') throw new Error(`The import failed: ${view.error.message}`);
  return view.counts;
}

function processTable() {
  return readdirSync('/proc').flatMap((name) => {
    try {
      const fields = readFileSync(`/proc/${Number(name)}/stat`, 'utf8')
        .replace(/^.*\) /s, '')
        .split(' ')
        .map(Number);
      return { pid: Number(name), parent: fields[1], ticks: fields[11] + fields[12] + fields[13] + fields[14] };
    } catch {
      return [];
    }
  });
}

/** The CPU seconds that a stack's API, workers and database have used so far. Linux only. */
export function cpuSecondsOf(stack) {
  const table = processTable();
  const seconds = (isCounted) => table.filter(isCounted).reduce((sum, { ticks }) => sum + ticks, 0) / TICKS_PER_SECOND;
  const ofRole = (role) => {
    const pids = stack.started(role).map(({ pid }) => pid);
    return seconds(({ pid }) => pids.includes(pid));
  };
  const server = stack.postgres.pid;
  return {
    api: ofRole('api'),
    worker: ofRole('worker'),
    database: seconds(({ pid, parent }) => pid === server || parent === server),
  };
}
