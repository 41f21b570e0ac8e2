import cors from '@fastify/cors';
import type { FastifyInstance } from 'fastify';

const EXPOSED_HEADERS = [
  'Accept-Ranges',
  'Carillon-Chosen-By',
  'Carillon-Duration-Ms',
  'Carillon-Fidelity',
  'Carillon-Losses',
  'Carillon-Start-Ms',
  'Carillon-Substituted-Parts',
  'Carillon-Target',
  'Content-Disposition',
  'Content-Range',
  'ETag',
  'Link',
  'Location',
  'Preference-Applied',
  'Retry-After',
  'X-Request-Id',
];

/** Lets pages on `origins` call the API. With none, browsers keep other origins out. */
export function allowOrigins(server: FastifyInstance, origins: readonly string[]): void {
  if (origins.length === 0) return;
  void server.register(cors, {
    origin: origins.includes('*') ? '*' : origins.map((origin) => new URL(origin).origin),
    methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
    exposedHeaders: EXPOSED_HEADERS,
    maxAge: 600,
  });
}
