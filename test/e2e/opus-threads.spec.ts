import { execFileSync } from 'node:child_process';
import { expect, it } from '@jest/globals';

const ENCODERS = new URL('../../dist/libs/render/src/encoders', import.meta.url).href;

/** Prints the hashes of two sounds' packets: made on one thread after the other, and then on two at once. */
const PROGRAM = `
  const { Worker } = require('node:worker_threads');
  const { once } = require('node:events');
  async function encode() {
    const { parentPort, workerData: { pitch, waiting } } = require('node:worker_threads');
    const opus = (await import('${ENCODERS}/libopus.js')).openLibOpus(48000, 2);
    const samples = Int16Array.from({ length: 1920 }, (_, at) => 9000 * Math.sin(pitch * at));
    const hash = require('node:crypto').createHash('sha1');
    for (Atomics.sub(waiting, 0, 1); Atomics.load(waiting, 0) > 0; );
    for (let count = 0; count < 400; count++) hash.update(opus.encode(samples));
    parentPort.postMessage(hash.digest('hex'));
  }
  async function together(...pitches) {
    const waiting = new Int32Array(new SharedArrayBuffer(4)).fill(pitches.length);
    await Promise.all(pitches.map(async (pitch, index) => {
      const thread = new Worker('(' + encode + ')()', { eval: true, workerData: { pitch, waiting } });
      [[pitches[index]]] = await Promise.all([once(thread, 'message'), once(thread, 'exit')]);
    }));
    return pitches;
  }
  (async () => console.log(...(await together(0.02)), ...(await together(0.07)), ...(await together(0.02, 0.07))))();
`;

it('makes the same Opus packets on threads that run at once, and lets them end', () => {
  const hashes = execFileSync(process.execPath, ['-e', PROGRAM], { encoding: 'utf8' });
  const [first, second, ...together] = hashes.trim().split(' ');
  expect(first).not.toBe(second);
  expect(together).toEqual([first, second]);
});
