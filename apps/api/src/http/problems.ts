import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Refusal } from '#catalog';
import { QueueFullError } from '#jobs';
import { asOutage, errorCode, errorMessage, ObjectMissingError, Platform } from '#platform';
import { RateLimitedError } from '../operations/rate-limiter.js';

const DEFAULT_RETRY_SECONDS = 2;
const CLIENT_GONE = new Set(['ECONNRESET', 'ERR_STREAM_PREMATURE_CLOSE']);
const CODE_OF_STATUS: Record<number, string> = { 404: 'not-found', 413: 'limit-request-size' };

/** RFC 9457. */
export const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.number().int(),
  code: z.string().describe('Stable; match on this.'),
  detail: z.string(),
  offset: z.number().optional().describe('Where in the file, for a file that cannot be read.'),
  requestId: z.string(),
});

/** Undefined for an error that is the service's own fault. */
function refusalFor(error: unknown, reply: FastifyReply): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof RateLimitedError || error instanceof QueueFullError)
    return new Refusal(429, error.code, error.message, error);
  const outage = asOutage(error);
  if (outage) return new Refusal(503, outage.code, outage.message, outage);
  if (CLIENT_GONE.has(errorCode(error) ?? '') && !reply.request.raw.complete) {
    return new Refusal(400, 'invalid-request', 'The request was cut off');
  }
  const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number })?.statusCode;
  if (status === undefined || status >= 500) return undefined;
  return new Refusal(status, CODE_OF_STATUS[status] ?? 'invalid-request', errorMessage(error));
}

export function sendRefusal(reply: FastifyReply, { status, code, message, extras }: Refusal): void {
  if (status === 401) void reply.header('www-authenticate', 'Bearer');
  if (status === 429 || status === 503)
    void reply.header('retry-after', extras.retryAfterSeconds ?? DEFAULT_RETRY_SECONDS);
  const problem: z.infer<typeof problemSchema> = {
    type: 'about:blank',
    title: STATUS_CODES[status] ?? 'Error',
    status,
    code,
    detail: message,
    offset: extras.offset,
    requestId: reply.request.id,
  };
  void reply.code(status).type('application/problem+json').send(problem);
}

/** Turns every error into a problem document. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly platform: Platform) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const refusal = refusalFor(error, reply) ?? this.fault(error);
    if (reply.raw.writableEnded) return;
    if (reply.raw.headersSent) return void reply.raw.destroy();
    // Whatever is left of the body is dropped, or a client that is still sending would never read the answer.
    reply.request.raw.unpipe().resume();
    sendRefusal(reply, refusal);
  }

  private fault(error: unknown): Refusal {
    this.platform.log.error({ err: error }, 'Request failed');
    return error instanceof ObjectMissingError
      ? new Refusal(500, 'object-missing', 'The stored file is missing or damaged')
      : new Refusal(500, 'internal-error', 'The request failed; the log has the details');
  }
}
