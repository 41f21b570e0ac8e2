import { expect, it } from '@jest/globals';
import { defineJob } from '../job-kind.js';
import { JobHandlers } from './job-handlers.js';

it('refuses to start while a kind of job has no handler', () => {
  const [handled, forgotten] = [defineJob('handled'), defineJob('forgotten')];
  const handlers = new JobHandlers();
  handlers.register(handled, { run: async () => {} });
  expect(() => handlers.onModuleInit()).toThrow('have no handler: forgotten');
  handlers.register(forgotten, { run: async () => {} });
  expect(() => handlers.onModuleInit()).not.toThrow();
});
