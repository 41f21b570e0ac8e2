import { expect, it } from '@jest/globals';
import { pino } from 'pino';
import { Registry } from 'prom-client';
import { causeOf } from './errors.js';
import { Health } from './health.js';

it('takes a service out after two failed probes in a row, and not after one', async () => {
  const outcomes = ['blip', undefined, 'first', 'second', undefined];
  const store = async () => {
    const failure = outcomes.shift();
    if (failure) throw new Error(failure);
  };
  const up = async () => undefined;
  const health = new Health({ database: up, queue: up, store }, 60_000, pino({ level: 'silent' }), new Registry());

  expect((await health.check()).status).toBe('ready');
  expect((await health.check()).down).toEqual(['store']);
  expect(causeOf(health.outage())).toBe('second');
  expect((await health.check()).status).toBe('ready');
  expect(health.outage()).toBeUndefined();
});
