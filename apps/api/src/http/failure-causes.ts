import type { FastifyReply } from 'fastify';
import { causeOf } from '#platform';

const causes = new WeakMap<FastifyReply, unknown>();

/** Keeps what is behind an answer for the request's log line. The client is told less. */
export function noteCause(reply: FastifyReply, error: unknown): void {
  causes.set(reply, error);
}

export function notedCause(reply: FastifyReply): string | undefined {
  return causes.has(reply) ? causeOf(causes.get(reply)) : undefined;
}
