import type { Lane } from '#platform';

/** A kind of job, which ties its name to the type of its payload. */
export interface JobKind<Payload> {
  readonly name: string;
  /** Never set; it only carries the type. */
  readonly payload?: Payload;
}

/** Every kind that has been defined. A worker does not start without a handler for each. */
export const JOB_KINDS = new Set<string>();

export function defineJob<Payload extends object>(name: string): JobKind<Payload> {
  JOB_KINDS.add(name);
  return { name };
}

/** Why a job failed, or is held up. */
export interface JobFailure {
  code: string;
  message: string;
  offset?: number;
}

export interface NewJob<Payload> {
  tenantId: string;
  /**
   * `interactive`: a request is waiting. `standard`: one upload or conversion. `bulk`: part of an import.
   * `io`: work that mostly waits for a network or a disk.
   */
  lane: Lane;
  payload: Payload;
  runAt?: Date;
  /** A job is not added while the tenant has another with this key. */
  key?: string;
  /** Keeps the job, and its result, once it is done. */
  expiresAt?: Date;
}

export const QUEUE_NAMES = ['interactive', 'background', 'io'] as const;

export type QueueName = (typeof QUEUE_NAMES)[number];

/** Uploads share a queue with imports, so that a flood of either leaves the other its turn. */
export const QUEUE_OF_LANE: Readonly<Record<Lane, QueueName>> = {
  interactive: 'interactive',
  standard: 'background',
  bulk: 'background',
  io: 'io',
};

/** What a queue carries: where to look, and nothing that could not be rebuilt. */
export interface JobHint {
  id: string;
  requestId?: string;
}

/** Carries the id of a job that has moved on. */
export const JOB_CHANNEL = 'carillon_jobs';
