// One tenant floods the service while another converts small files, each of them new. Wall time over HTTP.
// The allowance is 1 s and three times the median with no flood. BENCH_SECONDS (15) is how long each flood is measured.
import { setTimeout as sleep } from 'node:timers/promises';
import { median, percentile, wallSeconds } from '../measure.mjs';
import { flood, FLOODS, melodyFile, milliseconds, newTenant, startStack } from '../support/service.mjs';

export const slow = true;

const SECONDS = Number(process.env.BENCH_SECONDS ?? 15);
const PAUSE_MS = 100;
/** For a flood to fill the threads before it is measured, and to be cleared away afterwards. */
const SETTLE_MS = 3000;
const KEYS = Array.from({ length: 64 }, (_, index) => 60 + ((index * 5) % 12));

export default async function* neighbours() {
  // With the usual limit, nine in ten of the event streams would be refused.
  const stack = await startStack({ env: { CARILLON_MAX_STREAMS: '1000' } });
  try {
    const [flooder, other] = [await newTenant(stack), await newTenant(stack)];
    let files = 0;
    const conversions = async (seconds) => {
      const times = [];
      for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(PAUSE_MS)) {
        const body = melodyFile(KEYS, { title: String(files++) });
        times.push(1000 * (await wallSeconds(() => other.bytes('/v1/convert?to=smaf-ma3', { body }))));
      }
      return times;
    };
    await conversions(SECONDS / 5);
    const idle = median(await conversions(SECONDS / 3));
    for (const [name, round] of Object.entries(FLOODS)) {
      const stop = flood(flooder, [round]);
      await sleep(SETTLE_MS);
      const times = await conversions(SECONDS).finally(stop);
      const [ours, allowed] = [percentile(times, 0.95), 1000 + 3 * idle];
      yield {
        work: `A small conversion beside ${name}, 95th percentile of ${times.length}`,
        against: `1 s and three times its ${milliseconds(idle)} when idle`,
        ours: milliseconds(ours),
        peer: milliseconds(allowed),
        ratio: ours / allowed,
        atMost: 1,
      };
      await sleep(SETTLE_MS);
    }
  } finally {
    await stack.stop();
  }
}
