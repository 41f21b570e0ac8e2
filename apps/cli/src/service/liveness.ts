import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

/** Silence is counted in questions and not by the clock, so a machine that wakes from sleep kills nothing. */
const QUESTIONS = 6;

function answers(url: string, ms: number): Promise<boolean> {
  return new Promise((resolve) => {
    const options = { agent: false, signal: AbortSignal.timeout(ms) };
    get(`${url}/healthz`, options, (response) => resolve(response.resume().statusCode === 200)).on('error', () =>
      resolve(false),
    );
  });
}

/** Resolves to true once `url` has not answered for `patienceMs`, or to false once it no longer `matters`. */
export async function fallsSilent(url: string, patienceMs: number, matters: () => boolean): Promise<boolean> {
  const intervalMs = Math.ceil(patienceMs / QUESTIONS);
  for (let missed = 0; missed < QUESTIONS && matters();) {
    const [answered] = await Promise.all([answers(url, intervalMs), sleep(intervalMs, undefined, { ref: false })]);
    missed = answered ? 0 : missed + 1;
  }
  return matters();
}
