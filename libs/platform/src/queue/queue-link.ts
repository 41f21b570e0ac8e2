import type { BackendFactory } from 'bullmq';

export const RECONNECT_MS = 500;

/** A process's connections to the queue's server, which all its queues and consumers share. */
export interface QueueLink {
  readonly createBackend: BackendFactory;
  /** Throws unless the server would take a job. */
  check(): Promise<void>;
  close(): Promise<void>;
}
