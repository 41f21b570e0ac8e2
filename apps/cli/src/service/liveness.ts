import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

/** Silence is counted in questions and not by the clock, so a machine that wakes from sleep kills nothing. */
const QUESTIONS = 6;

/** Resolves to true once `url` has not answered for `patienceMs`, or to false once it no longer `matters`. */
export async function fallsSilent(url: string, patienceMs: number, matters: () => boolean): Promise<boolean> {
  let unanswered = 0;
  while (unanswered < QUESTIONS && matters()) {
    unanswered++;
    // A late answer counts too: a busy process is not a hung one.
    get(`${url}/healthz`, { agent: false, signal: AbortSignal.timeout(patienceMs) }, (response) => {
      if (response.resume().statusCode === 200) unanswered = 0;
    }).on('error', () => undefined);
    await sleep(patienceMs / QUESTIONS, undefined, { ref: false });
  }
  return matters();
}
