import type { FastifyRequest } from 'fastify';
import type { Settings } from '#platform';

/** Where clients reach the service, without a trailing slash: as configured, or else as this request did. */
export function publicOrigin(request: FastifyRequest, { publicUrl }: Pick<Settings, 'publicUrl'>): string {
  return publicUrl?.replace(/\/+$/, '') ?? `${request.protocol}://${request.host}`;
}
