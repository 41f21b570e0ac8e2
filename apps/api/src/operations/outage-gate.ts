import type { FastifyInstance } from 'fastify';
import type { Health } from '#platform';
import { noteCause } from '../http/failure-causes.js';
import { sendProblem } from './early-problem.js';

/** The API and the download links. Probes, the console and the documentation need no service. */
const NEEDS_SERVICES = /^\/(v1|d|p)\//;

/** While a service is known to be down, refuses at once what would otherwise wait for a timeout. */
export function refuseDuringOutages(server: FastifyInstance, health: Pick<Health, 'outage'>): void {
  server.addHook('onRequest', (request, reply, done) => {
    const outage = health.outage();
    if (!outage || request.method === 'OPTIONS' || !NEEDS_SERVICES.test(request.url)) return done();
    noteCause(reply, outage);
    sendProblem(reply.header('retry-after', outage.retryAfterSeconds), 503, outage.code, outage.message);
  });
}
