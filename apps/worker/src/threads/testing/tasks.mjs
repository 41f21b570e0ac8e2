import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { threadId } from 'node:worker_threads';

export const whichThread = () => threadId;

export function hang(_, { progress }) {
  progress(0.5);
  for (;;);
}

/** Waits until the test sets the shared flag. */
export function hold(flag) {
  Atomics.wait(flag, 0, 0);
}

export function fillHeap() {
  for (const hoard = []; ;) hoard.push(new Array(1e5).fill(0.5));
}

const kept = [];

/** Takes 150 MiB for good, and waits until the test sets the flag. */
export function holdBuffers(flag) {
  kept.push(new Uint8Array(150 * 2 ** 20).fill(1));
  while (flag[0] === 0) hold(flag);
  return kept[0].length / 2 ** 20;
}

export async function count(emitted, { emit }) {
  for (;;) await emit(emitted[0]++);
}

/** Waits for the flag, if there is one. Stops at 400 MiB, in case nothing stops it. */
export function fillBuffers(flag) {
  if (flag) hold(flag);
  const hoard = Array.from({ length: 100 }, () => new Uint8Array(2 ** 22).fill(1));
  for (;;) hoard.reverse();
}

export function crash() {
  throw new TypeError('a bug');
}

export function exit() {
  process.exit(1);
}

export function refuse() {
  throw Object.assign(new Error('too many'), { refusal: true, code: 'limit-events', offset: 7 });
}

/** Starts a program that never ends, and emits its id. */
export async function runProgram(_, { emit }) {
  const child = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: ['ignore', 'pipe', 'ignore'] });
  await once(child, 'spawn');
  await emit(child.pid);
  await once(child, 'exit');
}
