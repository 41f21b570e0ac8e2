import type { FastifyInstance } from 'fastify';
import helmet from 'helmet';

const SELF = "'self'";
const NONE = "'none'";

/** The console runs the synthesizer as WebAssembly, and plays and draws what it has made in memory. */
const STRICT_POLICY = {
  defaultSrc: [NONE],
  scriptSrc: [SELF, "'wasm-unsafe-eval'"],
  styleSrc: [SELF],
  fontSrc: [SELF],
  imgSrc: [SELF, 'data:', 'blob:'],
  mediaSrc: [SELF, 'blob:'],
  connectSrc: [SELF, 'blob:'],
  workerSrc: [SELF],
  frameSrc: [SELF],
  manifestSrc: [SELF],
  baseUri: [NONE],
  formAction: [SELF],
  frameAncestors: [NONE],
};

/** Swagger UI and Bull Board style their elements inline, and the board has a `<base>` and may be framed by the console. */
const VIEWER_POLICY = {
  ...STRICT_POLICY,
  styleSrc: [SELF, "'unsafe-inline'"],
  baseUri: [SELF],
  frameAncestors: [SELF],
};
const VIEWER_PATHS = /^\/(docs|admin\/queues)([/?]|$)/;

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
