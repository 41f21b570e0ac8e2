import type { FastifyReply } from 'fastify';
import { Refusal } from '#catalog';

/** Nobody reads it, but a request that it ends is logged as the client's doing. */
const HUNG_UP = new Refusal('invalid-request', 'The request was cut off');

/** Aborts once the answer is over, whether it was sent or the client has gone. */
export function hangUpOf({ raw }: FastifyReply): AbortSignal {
  if (raw.destroyed) return AbortSignal.abort(HUNG_UP);
  const gone = new AbortController();
  raw.once('close', () => gone.abort(HUNG_UP));
  return gone.signal;
}
