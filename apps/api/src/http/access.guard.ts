import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { Access, Links, type Principal, Refusal } from '#catalog';
import { RateLimiter } from './rate-limiter.js';
import { requestOf } from './caller.js';
import { BUSY_METADATA, type RouteScope, SCOPE_METADATA, STOREFRONT_METADATA } from './route.js';

type KeyScope = Exclude<RouteScope, 'public' | 'signed'>;

function permits({ tenant, key }: Principal, scope: KeyScope | 'storefront'): boolean {
  return scope === 'operator' ? tenant.operator && key.scopes.includes('admin') : key.scopes.includes(scope);
}

/** Enforces the scope that each route declares. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly access: Access,
    private readonly links: Links,
    private readonly rateLimiter: RateLimiter,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const scope = this.reflector.get<RouteScope | undefined>(SCOPE_METADATA, context.getHandler());
    if (!scope) throw new Error(`${context.getClass().name}.${context.getHandler().name} has no @Route`);
    if (scope === 'signed') await this.admitLink(requestOf(context));
    else if (scope !== 'public') await this.admitKey(context, scope);
    return true;
  }

  private async admitKey(context: ExecutionContext, scope: KeyScope): Promise<void> {
    const request = requestOf(context);
    const secret = /^Bearer +(\S+) *$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!secret) throw new Refusal('unauthorized', 'Send an API key as `Authorization: Bearer KEY`');
    const isBusy = this.reflector.get<boolean | undefined>(BUSY_METADATA, context.getHandler());
    const principal = await (isBusy ? this.access.recognise(secret) : this.access.authenticate(secret));
    if (!principal) throw new Refusal('unauthorized', 'The API key is unknown, or has been revoked');
    await this.rateLimiter.consume(principal.key.id);
    const isOpen = this.reflector.get<boolean | undefined>(STOREFRONT_METADATA, context.getHandler());
    if (!permits(principal, scope) && !(isOpen && permits(principal, 'storefront'))) {
      const needed = scope === 'operator' ? "an admin key of the installation's first tenant" : `the ${scope} scope`;
      throw new Refusal('missing-scope', `This needs ${needed}`);
    }
    request.principal = principal;
    request.tenantId = principal.tenant.id;
  }

  /** The route sees only the parameters that were signed. */
  private async admitLink(request: FastifyRequest): Promise<void> {
    const { tenantId, signedUrl, signature, expiresAt } = await this.links.verify(request.url);
    const {
      expires,
      key,
      territory,
      sale = signature,
      ...query
    } = Object.fromEntries(new URLSearchParams(signedUrl.slice(signedUrl.indexOf('?'))));
    Object.assign(request, { tenantId, query, linkExpiresAt: expiresAt, linkTerritory: territory, linkId: sale });
  }
}
