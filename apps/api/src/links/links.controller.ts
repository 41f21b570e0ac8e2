import { Body, Controller, Get, Post, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Links, signingKeySchema, type SigningKeyView } from '#catalog';
import { IdParam, Route, TenantId } from '../http/index.js';
import { Downloads } from './downloads.js';
import { type Link, linkSchema, type NewLink, newLinkSchema, type Rotation, rotationSchema } from './link-schemas.js';

@ApiTags('Links')
@Controller('v1')
export class LinksController {
  constructor(
    private readonly downloads: Downloads,
    private readonly links: Links,
  ) {}

  @Post('tones/:id/links')
  @Route({
    scope: 'read',
    storefront: true,
    summary: 'An expiring URL that needs no API key',
    status: 201,
    returns: linkSchema,
  })
  create(
    @Req() request: FastifyRequest,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Body({ schema: newLinkSchema }) link: NewLink,
  ): Promise<Link> {
    return this.downloads.createLink(request, { tenantId, id }, link);
  }

  @Get('signing-keys')
  @Route({
    scope: 'admin',
    summary: 'The keys that sign links',
    returns: z.object({ items: z.array(signingKeySchema) }),
  })
  async listKeys(@TenantId() tenantId: string): Promise<{ items: SigningKeyView[] }> {
    return { items: await this.links.listKeys(tenantId) };
  }

  @Post('signing-keys')
  @Route({ scope: 'admin', summary: 'Sign links with a new key from now on', status: 201, returns: signingKeySchema })
  rotate(@TenantId() tenantId: string, @Body({ schema: rotationSchema }) rotation: Rotation): Promise<SigningKeyView> {
    return this.links.rotate(tenantId, rotation.graceSeconds);
  }
}
