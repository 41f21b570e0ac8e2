import { createParamDecorator, type ExecutionContext, Param } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type Author, type Principal, Refusal } from '#catalog';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set for a request with an API key. */
    principal?: Principal;
    /** Set for a request with an API key or a signed link. */
    tenantId?: string;
    /** Set for a request with a signed link. */
    linkExpiresAt?: Date;
    /** Set for a request with a signed link. Its download is counted once under this. */
    linkId?: string;
    /** Set for a request with a signed link that is bound to a country. */
    linkTerritory?: string;
  }
}

const IDEMPOTENCY_KEY = /^[ -~]{1,255}$/;

export function requestOf(context: ExecutionContext): FastifyRequest {
  return context.switchToHttp().getRequest<FastifyRequest>();
}

/** The `Principal` behind the request's API key. */
export const Caller = createParamDecorator((_: unknown, context) => requestOf(context).principal);

/** Whom the history names for a request's changes. */
export function authorOf({ principal }: FastifyRequest): Author {
  return { keyId: principal?.key.id, keyName: principal?.key.name };
}

/** Whether the request's key sees only what is on sale. */
export function isStorefront({ principal }: FastifyRequest): boolean {
  return principal?.key.scopes.includes('storefront') ?? false;
}

/** The tenant of the request's API key or signed link. */
export const TenantId = createParamDecorator((_: unknown, context) => requestOf(context).tenantId);

/** A UUID in the path. Anything else there names nothing, and gets 404. */
export function IdParam(name: string = 'id'): ParameterDecorator {
  return Param(name, { schema: z.uuid().toLowerCase() });
}

/** The `Idempotency-Key` header, if there is one. */
export const IdempotencyKey = createParamDecorator((_: unknown, context): string | undefined => {
  const key = requestOf(context).headers['idempotency-key'];
  if (key === undefined || (typeof key === 'string' && IDEMPOTENCY_KEY.test(key))) return key;
  throw new Refusal('invalid-request', 'Idempotency-Key must be 1 to 255 printable ASCII characters');
});
