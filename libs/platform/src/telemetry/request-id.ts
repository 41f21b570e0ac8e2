import { AsyncLocalStorage } from 'node:async_hooks';

const storage = new AsyncLocalStorage<string | undefined>();

/** Runs `work` so that every log line written on its behalf carries `requestId`. */
export function withRequestId<T>(requestId: string | null | undefined, work: () => T): T {
  return storage.run(requestId ?? undefined, work);
}

/** The request that the running code works for. Keep it with a job, so that the worker's log lines carry it too. */
export function currentRequestId(): string | undefined {
  return storage.getStore();
}
