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
  for (const hoard = []; ;) hoard.push(Array.from({ length: 1e5 }, Math.random));
}

/** Stops at 1 GiB, in case nothing stops it. */
export function fillBuffers() {
  const hoard = Array.from({ length: 256 }, () => new Uint8Array(2 ** 22).fill(1));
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
