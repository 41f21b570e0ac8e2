import { readFileSync } from 'node:fs';
import TestSequencer from '@jest/test-sequencer';

function rankOf({ path }) {
  const source = readFileSync(path, 'utf8');
  if (source.includes("import './topics/")) return 0;
  return source.includes('support/stack.js') ? 1 : 2;
}

/** Until it has timed them, Jest starts the largest files first. The longest are those with a stack, and may be small. */
export default class StacksFirstSequencer extends TestSequencer {
  async sort(tests) {
    const ranks = new Map(tests.map((test) => [test, rankOf(test)]));
    return (await super.sort(tests)).sort((a, b) => ranks.get(a) - ranks.get(b));
  }
}
