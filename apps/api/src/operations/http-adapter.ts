import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyServerOptions } from 'fastify';
import type { Platform } from '#platform';
import { allowOrigins } from './cors.js';
import { refuseDuringOutages } from './outage-gate.js';
import { observeRequests, requestIdOf } from './request-telemetry.js';
import { addSecurityHeaders } from './security-headers.js';
import { cutOffSlowUploads } from './slow-uploads.js';

const HEADER_CHECK_MS = 1000;

/** Fastify with all that surrounds a route: request ids, logs, metrics, security headers, CORS and protection. */
export function createHttpAdapter(platform: Platform, options: FastifyServerOptions = {}): FastifyAdapter {
  const { settings } = platform;
  const adapter = new FastifyAdapter({
    genReqId: requestIdOf,
    trustProxy: settings.trustedProxies.length > 0 && [...settings.trustedProxies],
    http: { connectionsCheckingInterval: HEADER_CHECK_MS },
    ...options,
  });
  const server: FastifyInstance = adapter.getInstance();
  server.server.headersTimeout = settings.uploadIdleSeconds * 1000;
  observeRequests(server, platform);
  addSecurityHeaders(server);
  cutOffSlowUploads(server, settings);
  allowOrigins(server, settings.corsOrigins);
  // After the CORS plugin has loaded, so that a page can read the refusal.
  void server.after(() => refuseDuringOutages(server, platform.health));
  return adapter;
}
