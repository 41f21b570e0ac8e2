import { asOutage, retrying } from '#platform';

const POLICY = { tries: 3, pauseMs: 500, isPassing: (error: unknown) => asOutage(error) !== undefined };

/** Runs a step of starting up that is safe to repeat, so that one failed connection does not end the process. */
export function atStart<T>(step: () => Promise<T>): Promise<T> {
  return retrying(POLICY, step);
}
