import { Body, Controller, Get, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { DESCRIPTOR_MEDIA_TYPE, type Installs, installsSchema, OmaDownloads, Tones } from '#catalog';
import { AUDIO_TYPES, IdParam, Route, TenantId, TONE_TYPES } from '../http/index.js';
import {
  HandsetDownloads,
  type HandsetLinks,
  handsetLinksSchema,
  type NewHandsetLinks,
  newHandsetLinksSchema,
} from './handset-downloads.js';

const BEST = {
  file: [...TONE_TYPES, ...AUDIO_TYPES],
  headers: ['Carillon-Target', 'Carillon-Chosen-By', 'Vary'],
} as const;

@ApiTags('Delivery')
@Controller()
export class DeliveryController {
  constructor(
    private readonly downloads: HandsetDownloads,
    private readonly oma: OmaDownloads,
    private readonly tones: Tones,
  ) {}

  @Post('v1/tones/:id/handset-links')
  @Route({ scope: 'read', summary: 'Expiring URLs that suit any handset', status: 201, returns: handsetLinksSchema })
  createLinks(
    @Req() request: FastifyRequest,
    @TenantId() tenantId: string,
    @IdParam() id: string,
    @Body({ schema: newHandsetLinksSchema }) links: NewHandsetLinks,
  ): Promise<HandsetLinks> {
    return this.downloads.createLinks(request, tenantId, id, links);
  }

  @Get('v1/tones/:id/best')
  @Route({ scope: 'read', summary: "The best file for the request's User-Agent, profile and Accept", ...BEST })
  best(@Res() reply: FastifyReply, @TenantId() tenantId: string, @IdParam() id: string): Promise<void> {
    return this.downloads.sendBest(reply, tenantId, id);
  }

  @Get('d/tones/:id/best')
  @Route({ scope: 'signed', summary: 'The best file for the handset, behind a signed link', ...BEST })
  linkedBest(@Res() reply: FastifyReply, @TenantId() tenantId: string, @IdParam() id: string): Promise<void> {
    return this.downloads.sendBest(reply, tenantId, id);
  }

  @Get('d/tones/:id/descriptor.dd')
  @Route({
    scope: 'signed',
    summary: 'An OMA Download descriptor of the best file',
    text: [DESCRIPTOR_MEDIA_TYPE],
    headers: ['Cache-Control'],
  })
  descriptor(@Res() reply: FastifyReply, @TenantId() tenantId: string, @IdParam() id: string): Promise<void> {
    return this.downloads.sendDescriptor(reply, tenantId, id);
  }

  @Get('v1/tones/:id/installs')
  @Route({ scope: 'read', summary: 'What handsets have reported after OMA downloads', returns: installsSchema })
  async installs(@TenantId() tenantId: string, @IdParam() id: string): Promise<Installs> {
    return this.oma.installs(await this.tones.get(tenantId, id));
  }
}
