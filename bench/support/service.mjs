import { register } from 'node:module';

register('../../test/support/typescript-hooks.mjs', import.meta.url);

export const { flood, FLOODS } = await import('../../test/support/floods.js');
export const { newTenant, zipOf } = await import('../../test/support/imports.js');
export const { startStack } = await import('../../test/support/stack.js');
export const { addTone, melodyFile } = await import('../../test/support/tones.js');

export function milliseconds(ms) {
  return `${ms.toFixed(ms < 100 ? 1 : 0)} ms`;
}
