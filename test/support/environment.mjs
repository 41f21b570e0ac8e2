import { AsyncLocalStorage } from 'node:async_hooks';
import { setFlagsFromString } from 'node:v8';
import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';
import { SHORT_LIVED_FLAGS } from './short-lived.mjs';

for (const flag of SHORT_LIVED_FLAGS) setFlagsFromString(flag);

/** Those that loops over samples and events name. Tests replace none of them. */
// prettier-ignore
const BUILT_INS = [
  'Math', 'Number', 'String', 'Boolean', 'Object', 'Array', 'Map', 'Set', 'JSON', 'Symbol', 'DataView', 'Uint8Array',
  'Int8Array', 'Uint16Array', 'Int16Array', 'Uint32Array', 'Int32Array', 'Float32Array', 'Float64Array',
];

/** Jest makes a storage for each test file and leaves it on. Each then slows every promise, and keeps its file in memory. */
const storages = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...args) {
  storages.add(this);
  return run.apply(this, args);
};

/** Jest's sandbox answers each use of a global through a slow hook. A constant of the same name is found first. */
export default class QuickGlobalsEnvironment extends TestEnvironment {
  constructor(config, context) {
    super(config, context);
    const values = runInContext(`({ ${BUILT_INS} })`, this.context);
    runInContext(`let ${BUILT_INS}; (values) => void ({ ${BUILT_INS} } = values)`, this.context)(values);
  }

  async teardown() {
    await super.teardown();
    for (const storage of storages) storage.disable();
    storages.clear();
  }
}
