import { setTimeout as sleep } from 'node:timers/promises';

export interface RetryPolicy {
  tries: number;
  /** The first pause. Each is twice the last, less up to a half so that callers do not come back together. */
  pauseMs: number;
  isPassing(error: unknown): boolean;
}

/** Runs `work` again after a failure that may pass. The last failure is thrown. */
export async function retrying<T>(policy: RetryPolicy, work: () => Promise<T>): Promise<T> {
  for (let tried = 1; ; tried++) {
    try {
      return await work();
    } catch (error) {
      if (tried >= policy.tries || !policy.isPassing(error)) throw error;
      await sleep(policy.pauseMs * 2 ** (tried - 1) * (1 - Math.random() / 2));
    }
  }
}
