import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { drain, drone, manyEvents } from '../support/floods.js';
import { newTenant } from '../support/imports.js';
import { type Stack, startStack, waitFor } from '../support/stack.js';
import { addTone } from '../support/tones.js';

let stack: Stack;
let atStart: number[];

function workerMegabytes() {
  const statusOf = (pid: number) => readFileSync(`/proc/${pid}/status`, 'utf8');
  return stack.started('worker').map(({ pid }) => Number(/VmRSS:\s*(\d+)/.exec(statusOf(pid))![1]) / 1000);
}

beforeAll(async () => {
  stack = await startStack();
  atStart = workerMegabytes();
});
afterAll(() => stack?.stop());

it('renders 890 s at 96 kHz', async () => {
  const { status, bytes } = await drain(stack.fetch('/v1/render?rate=96000&effects=false', { body: drone(890) }));
  expect(status).toBe(200);
  expect(bytes).toBeGreaterThan(890 * 96_000 * 4);
});

it('lists a million events', async () => {
  const report = await stack.bytes('/v1/inspect?events=true&notes=true', { body: manyEvents(1_000_000) });
  expect(report.length).toBeGreaterThan(100e6);
  expect(report.subarray(-12).toString()).toMatch(/"notes":0}]}$/);
});

it('takes a tone of 3.9 million events, and refuses by name the renditions that would not fit in memory', async () => {
  const client = await newTenant(stack, { targets: ['smf0', 'smaf-ma3'], previews: [] });
  expect(await addTone(client, manyEvents(3_900_000))).toMatchObject({
    status: 'ready',
    renditions: [{ target: 'smf0' }],
    unavailable: [{ name: 'smaf-ma3', error: { code: 'limit-events' } }],
  });
});

it('gives the memory back afterwards', async () => {
  const growth = () => Math.max(...workerMegabytes().map((now, index) => now - atStart[index]));
  // If it does not, the figure below says more than the wait's error.
  await waitFor(() => growth() < 200).catch(() => undefined);
  expect(growth()).toBeLessThan(200);
});
