import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { drain, drone, manyEvents } from '../support/floods.js';
import { type Stack, startStack } from '../support/stack.js';

let stack: Stack;

beforeAll(async () => {
  stack = await startStack();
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

it('copies 3.9 million events, and refuses by name to rewrite them', async () => {
  const convert = (to: string) => drain(stack.fetch(`/v1/convert?to=${to}`, { body: manyEvents(3_900_000) }));
  expect((await convert('smf0')).bytes).toBeGreaterThan(3 * 3_900_000);
  expect(await convert('smaf-ma3')).toMatchObject({ status: 422, code: 'limit-events' });
});
