import multipart from '@fastify/multipart';
import { applyDecorators } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBody, ApiConsumes, type SchemaObject } from '@nestjs/swagger';
import type { FastifyInstance } from 'fastify';
import { BINARY } from './route.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    acceptsFile?: boolean;
  }
}

const RAW = 'application/octet-stream';
const MULTIPART = 'multipart/form-data';

/** The route takes a file as its raw body, or as the multipart field `file` beside these other `fields`. */
export function AcceptsFile(fields: SchemaObject['properties'] = {}): MethodDecorator {
  const form = { type: 'object', required: ['file'], properties: { file: BINARY, ...fields } } satisfies SchemaObject;
  return applyDecorators(RouteConfig({ acceptsFile: true }), ApiConsumes(MULTIPART), ApiBody({ schema: form }));
}

/** Parses JSON. Any other body is left unread, for the route to stream once the caller has been admitted. */
export async function acceptBodies(server: FastifyInstance): Promise<void> {
  const parseJson = server.getDefaultJsonParser('error', 'error');
  server.removeAllContentTypeParsers();
  server.addContentTypeParser<string>(
    ['application/json', 'application/merge-patch+json'],
    { parseAs: 'string' },
    (request, text, done) => (text === '' ? done(null) : void parseJson(request, text, done)),
  );
  server.addContentTypeParser('*', (_request, _body, done) => done(null));
  await server.register(multipart);
  // A file is recognised by its content, so its declared type must not choose a parser.
  server.addHook('onRequest', (request, _reply, done) => {
    const { headers } = request.raw;
    const isRaw =
      request.routeOptions.config.acceptsFile && !headers['content-type']?.toLowerCase().startsWith(MULTIPART);
    if (isRaw) headers['content-type'] = RAW;
    done();
  });
}
