import cors from '@fastify/cors';
import type { FastifyInstance } from 'fastify';
import { RESPONSE_HEADERS } from '../http/response-headers.js';

/** Lets pages on `origins` call the API. With none, browsers keep other origins out. */
export function allowOrigins(server: FastifyInstance, origins: readonly string[]): void {
  if (origins.length === 0) return;
  void server.register(cors, {
    origin: origins.includes('*') ? '*' : origins.map((origin) => new URL(origin).origin),
    methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
    exposedHeaders: Object.keys(RESPONSE_HEADERS),
    maxAge: 600,
  });
}
