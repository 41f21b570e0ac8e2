import { expect, it } from '@jest/globals';
import { UploadPace } from './slow-uploads.js';

/** How many seconds an upload is allowed, of the 1,000 that it would like. */
function secondsAllowed(bytesIn: (second: number) => number) {
  const pace = new UploadPace({ uploadIdleSeconds: 30, uploadMinBytesPerSecond: 1000 });
  let second = 0;
  while (second < 1000 && pace.keepsUp(bytesIn(second), 1)) second++;
  return second;
}

it.each<[string, (second: number) => number, number]>([
  ['silence', () => 0, 29],
  ['half the least speed', () => 500, 59],
  ['a fast start, which buys no longer stall', (second) => (second === 0 ? 1e9 : 0), 30],
  ['the least speed', () => 1000, 1000],
  ['bursts with pauses between them', (second) => (second % 20 === 0 ? 20_000 : 0), 1000],
])('judges %s', (_name, bytesIn, expected) => {
  expect(secondsAllowed(bytesIn)).toBe(expected);
});
