import { afterAll, beforeAll } from '@jest/globals';
import type { Env } from './processes.js';
import { Stack, startFromTemplate } from './stack.js';

let stack: Stack | undefined;

/**
 * The one stack of a test file, with these settings among its own. Starting one costs more than most tests, so
 * topics that keep to tenants of their own take turns on it, in the order that the file imports them.
 */
export function sharedStack(env: Env = {}) {
  if (!stack) {
    const created = (stack = new Stack());
    beforeAll(() => startFromTemplate(created));
    afterAll(() => created.stop());
  }
  for (const [name, value] of Object.entries(env)) {
    if ((stack.env[name] ??= value) !== value) throw new Error(`The topics of this file differ on ${name}`);
  }
  return stack;
}
