import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Refusal } from '#catalog';
import { QueueFullError } from '#jobs';
import { asOutage, errorCode, errorMessage, Logger, ObjectMissingError } from '#platform';
import { noteCause } from './failure-causes.js';
import { statusOf } from './statuses.js';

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

/** A refusal of the framework's has a status of its own. */
type Problem = Refusal & { status?: number };

/** Undefined for an error that is the service's own fault. */
function refusalFor(error: unknown, reply: FastifyReply): Problem | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof QueueFullError) return new Refusal(error.code, error.message, error);
  const outage = asOutage(error);
  if (outage) return new Refusal(outage.code, outage.message, outage);
  // A request that came whole can still be cut off before it has been read.
  const { complete, errored } = reply.request.raw;
  if (CLIENT_GONE.has(errorCode(error) ?? '') && (!complete || errored)) {
    return new Refusal('invalid-request', 'The request was cut off');
  }
  const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number })?.statusCode;
  if (status === undefined || status >= 500) return undefined;
  return Object.assign(new Refusal(CODE_OF_STATUS[status] ?? 'invalid-request', errorMessage(error)), { status });
}

export function sendRefusal(reply: FastifyReply, { code, message, extras, status = statusOf(code) }: Problem): void {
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
  constructor(private readonly log: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const refusal = refusalFor(error, reply) ?? this.fault(error);
    if (reply.raw.writableEnded) return;
    if (reply.raw.headersSent) return void reply.raw.destroy();
    noteCause(reply, asOutage(error) ?? error);
    // Whatever is left of the body is dropped, or a client that is still sending would never read the answer.
    reply.request.raw.unpipe().resume();
    sendRefusal(reply, refusal);
  }

  private fault(error: unknown): Refusal {
    this.log.error({ err: error }, 'Request failed');
    return error instanceof ObjectMissingError
      ? new Refusal('object-missing', 'The stored file is missing or damaged')
      : new Refusal('internal-error', 'The request failed; the log has the details');
  }
}
