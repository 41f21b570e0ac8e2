import type { Effort, Job, Lane } from '#platform';

/** A kind of job, which ties its name to the type of its payload. */
export interface JobKind<Payload> {
  readonly name: string;
  /** Never set; it only carries the type. */
  readonly payload?: Payload;
}

/** Every kind that has been defined. A worker does not start without a handler for each. */
export const JOB_KINDS = new Set<string>();

/** The kinds that a tenant may follow and cancel. The others are steps of something that has a status of its own. */
export const SHOWN_KINDS = new Set<string>();

/** A job of a kind that is `shown` needs an `expiresAt`, or it is gone before its end can be seen. */
export function defineJob<Payload extends object>(name: string, { shown = false } = {}): JobKind<Payload> {
  JOB_KINDS.add(name);
  if (shown) SHOWN_KINDS.add(name);
  return { name };
}

/** Why a job failed, or is held up. */
export interface JobFailure {
  code: string;
  message: string;
  offset?: number;
  /** It says nothing about the work itself, so an equal job may be added at once. */
  isPassing?: boolean;
}

export interface NewJob<Payload> {
  tenantId: string;
  /**
   * `interactive`: a request is waiting. `standard`: one upload or conversion. `bulk`: part of an import.
   * `io`: work that mostly waits for a network or a disk.
   */
  lane: Lane;
  /** A guess at how long it takes, so that it waits only behind its like; `light` by default, and always in `bulk`. */
  effort?: Effort;
  /** What it holds in the object store, for its tenant's quota. */
  bytes?: number;
  payload: Payload;
  runAt?: Date;
  /** A job is not added while the tenant has another with this key. */
  key?: string;
  /** Keeps the job, and its result, once it is done. */
  expiresAt?: Date;
}

/** Jobs that wait for each other in order. Parties take turns. */
export type Party = Pick<Job, 'tenantId' | 'lane' | 'effort'>;

export function partyName({ tenantId, lane, effort }: Party): string {
  return `${tenantId}-${lane}-${effort}`;
}

export const TURNS_QUEUE = 'turns';

export const QUEUE_NAMES = ['interactive', 'background', 'io', TURNS_QUEUE] as const;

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
}

/** Carries the id of a job that has moved on. */
export const JOB_CHANNEL = 'carillon_jobs';
