import type { FastifyInstance } from 'fastify';
import helmet from 'helmet';

const SELF = "'self'";
const NONE = "'none'";

/** The console plays and draws what it holds in memory, hence `blob:`. */
const STRICT_POLICY = {
  defaultSrc: [NONE],
  scriptSrc: [SELF],
  styleSrc: [SELF],
  fontSrc: [SELF],
  imgSrc: [SELF, 'data:', 'blob:'],
  mediaSrc: [SELF, 'blob:'],
  connectSrc: [SELF, 'blob:'],
  baseUri: [NONE],
  formAction: [SELF],
  frameAncestors: [NONE],
};

/** Swagger UI styles its elements inline. */
const VIEWER_POLICY = { ...STRICT_POLICY, styleSrc: [SELF, "'unsafe-inline'"] };
const VIEWER_PATHS = /^\/docs([/?]|$)/;

function headersWith(directives: Record<string, string[]>): ReturnType<typeof helmet> {
  return helmet({
    contentSecurityPolicy: { useDefaults: false, directives },
    // A shop on another origin plays previews by signed link. Nothing is authorised by cookie, so this exposes nothing.
    crossOriginResourcePolicy: { policy: 'cross-origin' },
    strictTransportSecurity: { includeSubDomains: false },
  });
}

/** Sets the headers on the raw response, so that streams which bypass Fastify's reply have them too. */
export function addSecurityHeaders(server: FastifyInstance): void {
  const strict = headersWith(STRICT_POLICY);
  const viewer = headersWith(VIEWER_POLICY);
  server.addHook('onRequest', (request, reply, done) => {
    (VIEWER_PATHS.test(request.url) ? viewer : strict)(request.raw, reply.raw, () => done());
  });
}
