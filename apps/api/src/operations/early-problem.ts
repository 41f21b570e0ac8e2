import { STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';
import type { OPERATIONS_ERRORS } from './codes.js';

/** Answers with a problem document from outside any route, where Nest's exception filter does not reach. */
export function sendProblem(
  reply: FastifyReply,
  status: number,
  code: keyof typeof OPERATIONS_ERRORS,
  detail: string,
): void {
  void reply
    .code(status)
    .type('application/problem+json')
    .send({ type: 'about:blank', title: STATUS_CODES[status], status, code, detail, requestId: reply.request.id });
}
