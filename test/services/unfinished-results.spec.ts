import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { sha256Of } from '#platform';
import { drone } from '../support/floods.js';
import { whileHeld } from '../support/held-results.js';
import { refusal, shortTone } from '../support/imports.js';
import { type Stack, startStack, waitFor } from '../support/stack.js';
import { addTone } from '../support/tones.js';

let stack: Stack;

beforeAll(async () => {
  // No disk has that much room, so this one is always about to fill.
  const env = { CARILLON_JOB_LOCK_SECONDS: '2', CARILLON_MIN_FREE_BYTES: '1000000GiB' };
  stack = await startStack({ embedded: true, env });
});
afterAll(() => stack?.stop());

it('leaves no program behind when an MP3 is cancelled while its level is measured', async () => {
  await stack.bytes('/v1/inspect', { body: shortTone(3) });
  const call = { body: drone(890), headers: { prefer: 'respond-async' } };
  const { id } = await stack.json('/v1/render?format=mp3&speaker=true', call);
  await stack.settled(`/v1/jobs/${id}`, ['running']);
  await sleep(600);
  expect(await stack.json(`/v1/jobs/${id}/cancel`, { method: 'POST' })).toMatchObject({
    error: { code: 'job-cancelled' },
  });
  await waitFor(() => stack.logs().some(({ msg, jobId }) => msg === 'Job' && jobId === id));
  const children = () => spawnSync('pgrep', ['--parent', `${stack.started('worker')[0].pid}`]).status;
  await waitFor(() => children() === 1, 'the worker to have no child', 10_000);
  await stack.sql('DELETE FROM jobs');
});

it('finishes a stream whose worker is killed, from the result of the next', async () => {
  const { id } = await addTone(stack, drone(9));
  const answer = await whileHeld(stack, async () => {
    const begun = await stack.fetch(`/v1/tones/${id}/preview.opus`);
    process.kill(stack.started('worker')[0].pid, 'SIGKILL');
    return begun;
  });
  const sent = sha256Of(Buffer.from(await answer.arrayBuffer()));
  const { previews } = await stack.json(`/v1/tones/${id}`);
  expect(previews.find(({ format }) => format === 'opus').sha256).toBe(sent);
  expect(await stack.sql("SELECT attempts FROM jobs WHERE kind = 'derive'")).toEqual([{ attempts: 2 }]);
});

it('evicts results and refuses large ones while the disk is short of room, and still takes tones', async () => {
  const { id } = await stack.json('/v1/convert?to=smf0', { body: shortTone(1), headers: { prefer: 'respond-async' } });
  await stack.settled(`/v1/jobs/${id}`);
  expect(await refusal(stack.fetch('/v1/render', { body: drone(60) }))).toBe('503 job-result-not-stored');
  expect((await addTone(stack, shortTone(2))).status).toBe('ready');
  await waitFor(async () => (await stack.fetch(`/v1/jobs/${id}`)).status === 404, 'eviction');
});
