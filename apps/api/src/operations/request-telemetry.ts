import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { Histogram } from 'prom-client';
import { withRequestId, type Platform } from '#platform';
import { notedCause } from '../http/failure-causes.js';

const SECONDS = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60];
const PROBES = new Set(['/healthz', '/readyz', '/metrics']);
const DOWNLOADS = '/d/';
const PLAIN_ID = /^[\w.:-]{1,128}$/;

/** The id that a proxy or client gave the request, if it is fit for a header and a log; otherwise a new one. */
export function requestIdOf(request: Pick<IncomingMessage, 'headers'>): string {
  const given = request.headers['x-request-id'];
  return typeof given === 'string' && PLAIN_ID.test(given) ? given : randomUUID();
}

/** Gives each request an id, one log line and a place in the request metrics. */
export function observeRequests(server: FastifyInstance, { log, metrics }: Pick<Platform, 'log' | 'metrics'>): void {
  const duration = new Histogram({
    name: 'carillon_http_request_duration_seconds',
    help: 'Time from the start of a request to the end of its response.',
    labelNames: ['method', 'route', 'status'],
    buckets: SECONDS,
    registers: [metrics],
  });

  server.addHook('onRequest', (request, reply, done) => {
    reply.raw.setHeader('x-request-id', request.id);
    withRequestId(request.id, done);
  });
  // A body arrives in the context of its socket, so the id is entered again once it has been parsed.
  server.addHook('preValidation', (request, _reply, done) => withRequestId(request.id, done));

  server.addHook('onResponse', (request, reply, done) => {
    const { method, id: requestId, ip } = request;
    const { statusCode: status, elapsedTime } = reply;
    // The route's pattern, since a label for each path would grow without bound.
    const route = request.routeOptions.url ?? 'unmatched';
    duration.observe({ method, route, status }, elapsedTime / 1000);
    // A download link is a credential, whether its secret is in the query or in the path.
    const path = request.url.startsWith(DOWNLOADS) ? route : request.url.split('?', 1)[0];
    const ms = Math.round(elapsedTime * 10) / 10;
    const line = { requestId, method, path, status, ms, ip };
    if (status === 503) log.warn({ ...line, cause: notedCause(reply) }, 'Request');
    else log[PROBES.has(route) ? 'debug' : 'info'](line, 'Request');
    done();
  });
}
